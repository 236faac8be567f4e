/** The converter for CommonMark with tables. */

import Library, { type MarkdownIt } from "npm:markdown-it@15.0.3/browser";
import { DATA_DEPTH } from "../../../system/limits.ts";

/** The library also refuses `file:` and `data:`, which people's notes link to. */
const SCRIPT_ADDRESS = /^\s*(?:javascript|vbscript):/i;

export function commonMarkConverter(): MarkdownIt {
  const converter = new Library("commonmark", { maxNesting: DATA_DEPTH.most }).enable("table");
  converter.validateLink = (address) => !SCRIPT_ADDRESS.test(address);
  return converter;
}
