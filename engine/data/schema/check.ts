/** `--schema`: checks the data against JSON Schemas. It changes nothing, and fetches nothing. */

import type { AnySchemaObject, Options, ValidateFunction } from "npm:ajv@8.20.0";
import { TemplateError } from "../../system/error.ts";
import { infoOf, systemPath } from "../../system/files.ts";
import { absolute, urlOf } from "../../system/paths.ts";
import { namedPathOf } from "../layers.ts";
import { dataAt, type Loading } from "../load.ts";
import { type Data, isContainer, Numeral, type Variables } from "../value.ts";
import { violationsOf } from "./violations.ts";

interface Validator {
  compileAsync(schema: AnySchemaObject): Promise<ValidateFunction>;
}

/** The packages are CommonJS, and a bundler wraps their default export once more than Deno does. */
function exportOf<T>(module: { default: unknown }): T {
  return ((module.default as { default?: unknown }).default ?? module.default) as T;
}

const DRAFTS = {
  "4": () => import("npm:ajv-draft-04@1.0.0"),
  "7": () => import("npm:ajv@8.20.0"),
  "2019": () => import("npm:ajv@8.20.0/dist/2019.js"),
  "2020": () => import("npm:ajv@8.20.0/dist/2020.js"),
};
type Draft = keyof typeof DRAFTS;

/** Each of `schemas` is `[NAME=]FILE`. Throws one error that has a line for every violation. */
export async function checkSchemas(variables: Variables, schemas: readonly string[], loading: Loading): Promise<void> {
  const lines: string[] = [];
  for (const { name, path } of schemas.map(namedPathOf)) {
    const validate = await validatorAt(path, loading);
    const data = name === undefined ? variables : variables.get(name);
    if (data === undefined) lines.push(`${path}: there is no data named ${name}`);
    else if (!validate(jsonOf(data))) {
      lines.push(...violationsOf(validate.errors!, name).map((line) => `${path}: ${line}`));
    }
  }
  if (lines.length > 0) throw new TemplateError(lines.join("\ntpl: "));
}

function jsonOf(data: Data): unknown {
  if (data instanceof Numeral) return Number(data.text);
  if (!isContainer(data)) return data;
  return Array.isArray(data)
    ? data.map(jsonOf)
    : Object.fromEntries(data.entries().map(([key, item]) => [key, jsonOf(item)]));
}

async function schemaAt(path: string, loading: Loading): Promise<AnySchemaObject> {
  const data = await dataAt(path, true, loading);
  if (typeof data === "boolean") return data ? {} : { not: {} };
  if (!(data instanceof Map)) throw new TemplateError("a schema must be a map", { file: path });
  return jsonOf(data) as AnySchemaObject;
}

/** A schema that names no draft is taken for the latest in which it is valid. */
function draftsOf({ $schema = "" }: AnySchemaObject): Draft[] {
  if (/draft-04/.test($schema)) return ["4"];
  if (/draft-0[67]/.test($schema)) return ["7"];
  if (/2019-09|2020-12/.test($schema)) return [$schema.includes("2019") ? "2019" : "2020"];
  return ["2020", "2019", "4"];
}

async function validatorAt(path: string, loading: Loading): Promise<ValidateFunction> {
  const schema = await schemaAt(path, loading);
  const faults: string[] = [];
  for (const draft of draftsOf(schema)) {
    try {
      return await compile(schema, path, draft, loading);
    } catch (error) {
      if (error instanceof TemplateError) throw error;
      faults.push(error instanceof Error ? error.message : `${error}`);
    }
  }
  throw new TemplateError(`this schema cannot be used: ${faults[0]}`, { file: path });
}

async function compile(
  schema: AnySchemaObject,
  path: string,
  draft: Draft,
  loading: Loading,
): Promise<ValidateFunction> {
  const idKey = draft === "4" ? "id" : "$id";
  const ownAddress = urlOf(absolute(systemPath(path)));
  // A schema that calls itself by a web address still has the files that it refers to beside it.
  const id = new URL(schema[idKey]?.replace(/^#.*/, "") || ownAddress, ownAddress).href;
  const home = id.slice(0, id.lastIndexOf("/") + 1);

  async function loadSchema(address: string): Promise<AnySchemaObject> {
    const url = new URL(home && address.startsWith(home) ? address.slice(home.length) : address, ownAddress);
    const file = url.protocol === "file:" ? decodeURIComponent(url.pathname) : undefined;
    if (file && (address.startsWith("file:") || infoOf(file))) {
      return { ...await schemaAt(file, loading), $schema: undefined };
    }
    const hint = "save that schema in a file, and give its path in the $ref";
    throw new TemplateError(`it refers to ${address}, and tpl never fetches a schema`, { file: path, hint });
  }

  const isOld = draft === "4" || draft === "7";
  const options: Options = {
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    meta: false,
    validateSchema: false,
    ownProperties: true,
    multipleOfPrecision: 9,
    // The later drafts check what stands beside a `$ref`, and take a format for a mere note.
    ignoreKeywordsWithRef: isOld,
    validateFormats: isOld,
    code: { optimize: false, regExp: Object.assign(lenientRegExp, { code: "lenientRegExp" }) },
    loadSchema,
  };
  const validator = new (exportOf<new (options: Options) => Validator>(await DRAFTS[draft]()))(options);
  if (isOld) exportOf<(validator: Validator) => void>(await import("npm:ajv-formats@3.0.1"))(validator);
  // With `$schema`, the validator would ask for the draft's own schema.
  return await validator.compileAsync({ ...schema, $schema: undefined, [idKey]: id });
}

/** Go's patterns may have a needless backslash, as in `\-`, which the flag for Unicode refuses. */
function lenientRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}
