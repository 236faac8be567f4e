/** Where a value stood in its file. That is kept only for the few kinds of value that a later warning may be about. */

import type { DataPosition } from "./reader.ts";
import type { Data } from "../value.ts";

/** Each list that stands for the documents of a YAML file, with the place where its second document starts. */
export const documentLists = new WeakMap<Data[], DataPosition>();
