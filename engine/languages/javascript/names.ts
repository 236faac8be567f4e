/** The names that JavaScript has its own use for. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";

const CONSTANTS = "false null this true undefined";

export const JAVASCRIPT_NAMES: OwnNames = {
  title: "JavaScript",
  kept: wordSet(
    CONSTANTS,
    "arguments await break case catch class const continue debugger default delete do else enum eval export extends",
    "finally for function if implements import in instanceof interface let new package private protected public",
    "return static super switch throw try typeof var void while with yield",
  ),
  builtIns: wordSet("console crypto escape exports fetch global module navigator performance process require"),
  mapMethods: new Set(),
  member: (owner, key) => `${owner}.${key}`,
};
