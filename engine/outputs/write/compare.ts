/** `--check`: an output that writes nothing, and shows how the file differs from it. */

import { onFile, TemplateError } from "../../system/error.ts";
import { systemPath } from "../../system/files.ts";
import { concat, decode } from "../../system/text.ts";
import { headerOf, unifiedDiff } from "./diff.ts";
import { comesNext, modeOf, type Output, type Target } from "./output.ts";

/** Larger files are compared as they come, and get no diff. */
const LARGEST_DIFF = 32 * 2 ** 20;

export function openComparison(
  { path, mode }: Target,
  old: Deno.FileInfo | undefined,
  show: (diff: string) => void,
): Output {
  if (old && !old.isFile) {
    throw new TemplateError("--check cannot compare it: it is not a regular file", { file: path });
  }
  const file = old && onFile("read it", path, () => Deno.openSync(systemPath(path)));
  const chunks: Uint8Array[] = [];
  let size = 0;
  let same = file !== undefined;

  function difference(): string {
    if (Math.max(size, old?.size ?? 0) > LARGEST_DIFF) return `File ${path} differs, and is too large for a diff\n`;
    const [before, after] = [old ? Deno.readFileSync(systemPath(path)) : new Uint8Array(), concat(chunks)];
    if (before.includes(0) || after.includes(0)) return `Binary file ${path} ${old ? "differs" : "is missing"}\n`;
    return headerOf(path, !old, size === 0) + unifiedDiff(decode(before), decode(after));
  }

  return {
    write(bytes): void {
      same &&= comesNext(file!, bytes);
      if ((size += bytes.length) <= LARGEST_DIFF) chunks.push(bytes.slice());
    },
    commit(): boolean {
      if (!same || size !== old!.size) show(difference());
      else if (mode === undefined || mode === modeOf(old!)) return false;
      else show(`File ${path} has mode ${modeOf(old!).toString(8)}, not ${mode.toString(8)}\n`);
      return true;
    },
    [Symbol.dispose]: () => file?.close(),
  };
}
