/** Large data that each of many pages gets whole is turned into shell code once for the build. */

import { type Data, isContainer, type Variables } from "../../../data/value.ts";
import { WeakCache } from "../../../system/cache.ts";
import { type EncodedLines, encodedLinesOf } from "../../codegen/writer.ts";
import { isLarge, startsOf, type Thrift, weightOf } from "./key_choice.ts";
import type { Outline } from "./outline.ts";
import { assignment, flatten, type Flattened, isHoldable } from "./variables.ts";

/** The variables of one top-level list or map. */
export interface SharedCode extends Flattened {
  /** The commands that set them. */
  code: EncodedLines;
  /** The variables whose text no shell can hold. */
  unholdable: string[];
}

/** For each list or map, by its name and the shell. */
const known = new WeakCache<SharedCode>();

/** For each of the page's variables that is worth sharing, its code. */
export function sharedCodesOf(variables: Variables, outline: Outline, thrift: Thrift): Map<string, SharedCode> {
  const codes = new Map<string, SharedCode>();
  if (thrift === "everywhere") return codes;
  for (const [name, data] of variables) {
    const isRecord = name === outline.template.each?.item;
    if (isRecord || !isContainer(data) || !isLarge(data)) continue;
    const isWhole = thrift === "nowhere" || weightOf(data).collected === 0;
    if (!isWhole || mayClash(name, variables)) continue;
    codes.set(name, known.get(data, `${name} ${outline.flavour}`, () => sharedCodeOf(name, data, outline)));
  }
  return codes;
}

/** `db` and `db_host` may set the same variable, and then their order matters. */
function mayClash(name: string, variables: Variables): boolean {
  const followsOther = startsOf(name).some((start) => start !== name && variables.has(start));
  return followsOther || variables.keys().some((other) => other.startsWith(`${name}_`));
}

function sharedCodeOf(name: string, container: Data[] | Variables, { reserved }: Outline): SharedCode {
  const flat = flatten([[name, container]], undefined);
  const texts = [...flat.texts].filter(([variable]) => !reserved.has(variable));
  return {
    ...flat,
    code: encodedLinesOf(texts.map(([variable, text]) => assignment(variable, text))),
    unholdable: texts.filter(([, text]) => !isHoldable(text)).map(([variable]) => variable),
  };
}
