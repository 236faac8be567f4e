/** The arguments of tpl when the system starts it from a `#!` line. */

import { splitWords } from "../syntax/words.ts";
import { attempt } from "../system/error.ts";
import { infoOf, systemPath } from "../system/files.ts";
import { mayRead } from "../system/grants.ts";
import { fill } from "../system/streams.ts";
import { decode } from "../system/text.ts";

const LONGEST_LINE = 4096;
/** An option and more words after it, such as `-s bash --trim`. */
const SEVERAL_WORDS = /^-.*\s/;

/** Linux passes all that follows the interpreter on a `#!` line as one argument, and then the file's path. */
export function splitShebangArgument(args: readonly string[]): string[] {
  const [first, path, ...rest] = args;
  if (path === undefined || !SEVERAL_WORDS.test(first)) return [...args];
  const line = firstLineAt(path).trimEnd();
  const isFromLine = line.startsWith("#!") && line.endsWith(first.trimEnd());
  const words = isFromLine ? splitWords(first) : undefined;
  return words ? [...words, path, ...rest] : [...args];
}

function firstLineAt(path: string): string {
  if (!mayRead(path) || !infoOf(path)?.isFile) return "";
  const start = attempt(() => {
    using file = Deno.openSync(systemPath(path));
    return decode(fill(file, new Uint8Array(LONGEST_LINE)));
  });
  return start?.split("\n")[0] ?? "";
}
