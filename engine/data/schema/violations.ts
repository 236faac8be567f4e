/** The validator's errors as plain lines. A line names a key and never its value, which may be a secret. */

import type { ErrorObject } from "npm:ajv@8.20.0";
import { nearest } from "../../system/suggest.ts";

const TYPE_NAMES: Record<string, string> = {
  array: "a list",
  boolean: "true or false",
  integer: "a whole number",
  null: "null",
  number: "a number",
  object: "a map",
  string: "a string",
};

/** `name` is the variable that has been checked, unless all of the data has. */
export function violationsOf(errors: ErrorObject[], name: string | undefined): string[] {
  const found: { error: ErrorObject; line: string }[] = [];
  for (const error of errors) {
    // These only repeat that a part of their schema has failed.
    if (error.keyword === "if" || error.propertyName !== undefined) continue;
    const isChoice = error.keyword === "anyOf" || error.keyword === "oneOf";
    const branches = isChoice ? found.splice(found.findLastIndex((other) => !isBranch(other.error, error)) + 1) : [];
    const key = keyOf(error, name);
    const types = branches.flatMap(({ error: { keyword, instancePath, params } }) =>
      keyword === "type" && instancePath === error.instancePath ? [params.type] : []
    );
    let reason = reasonFor(error);
    if (isChoice && error.params.passingSchemas) reason = "fits more than one of the forms that are allowed";
    else if (types.length > 0 && types.length === branches.length) reason = typeReason(types.flat(), error.data);
    else if (isChoice) {
      reason = `fits none of the forms that are allowed: ${branches.map(({ line }) => line).join("; or ")}`;
    }
    found.push({ error, line: `${key} ${reason}` });
  }
  return [...new Set(found.map(({ line }) => line))];
}

/** The errors of a choice's branches come just before it. One behind a `$ref` has the path of what that refers to. */
function isBranch({ instancePath, schemaPath }: ErrorObject, choice: ErrorObject): boolean {
  if (!`${instancePath}/`.startsWith(`${choice.instancePath}/`)) return false;
  if (schemaPath.startsWith(`${choice.schemaPath}/`)) return true;
  const parent = choice.schemaPath.replace(/\w+$/, "");
  return parent === "#/" ? /^(?!#\/)|^#\/(?:definitions|\$defs)\//.test(schemaPath) : !schemaPath.startsWith(parent);
}

/** As `--set` spells it: `image.tag` or `hosts[0].name`. */
function keyOf({ instancePath, params }: ErrorObject, name: string | undefined): string {
  const inner = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty ??
    params.propertyName;
  const keys = instancePath.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const spelt = [name, ...keys, inner].filter((key) => key !== undefined)
    .map((key) => /^\d+$/.test(key) ? `[${key}]` : `.${key.replaceAll(".", "\\.")}`);
  return spelt.join("").replace(/^\./, "").replace(/\p{Cc}/gu, "?") || "the data";
}

function reasonFor({ keyword, params, message, data, parentSchema }: ErrorObject): string {
  switch (keyword) {
    case "type":
      return typeReason([params.type].flat(), data);
    case "required":
      return "is missing";
    case "dependencies":
    case "dependentRequired":
      return `is missing, and ${params.property} needs it`;
    case "additionalProperties":
    case "unevaluatedProperties": {
      const known = Object.keys(parentSchema?.properties ?? {});
      const near = nearest(
        params.additionalProperty ?? params.unevaluatedProperty,
        known.map((key) => key.toLowerCase()),
      );
      const meant = known.find((key) => key.toLowerCase() === near);
      return meant ? `is not a known key; did you mean ${meant}?` : "is not a known key";
    }
    case "enum":
      return `must be one of ${params.allowedValues.map((value: unknown) => JSON.stringify(value)).join(", ")}`;
    case "const":
      return `must be ${JSON.stringify(params.allowedValue)}`;
    case "propertyNames":
      return "is not a name that a key may have there";
    case "not":
    case "false schema":
      return "is not allowed";
    default:
      return message!.replace("NOT", "not");
  }
}

function typeReason(types: string[], data: unknown): string {
  const actual = data === null ? "null" : Array.isArray(data) ? "array" : typeof data;
  const wanted = [...new Set(types)].map((type) => TYPE_NAMES[type]).join(" or ");
  return `must be ${wanted}, and is ${actual === "boolean" ? "a boolean" : TYPE_NAMES[actual]}`;
}
