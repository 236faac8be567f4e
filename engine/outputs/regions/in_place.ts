/** `-i`: renders the regions of a file, and keeps every other byte. */

import { attempt, TemplateError } from "../../system/error.ts";
import { infoOf } from "../../system/files.ts";
import { withGrants } from "../../system/grants.ts";
import { renderTemplate } from "../../render/render.ts";
import { REGIONS_SIZE } from "../../system/limits.ts";
import { openTemplate } from "../../languages/table.ts";
import { openSource, tooLarge } from "../../load/read.ts";
import { dialectOf } from "../../load/template.ts";
import { concat, decode, encode } from "../../system/text.ts";
import { misplacedFirstLineWarning } from "../advice/regions.ts";
import { openComparison } from "../write/compare.ts";
import { checkReplacement, fitted, lostWordsWarning, markerWarnings, type Region, regionsIn } from "./regions.ts";
import { Replacement } from "../write/replace.ts";
import type { TaskContext } from "../task.ts";

/** A file's text less its BOM, and the way back to its bytes. */
interface Content {
  text: string;
  isWide: boolean;
  bytesOf(text: string): Uint8Array;
}

/** Gives whether the file was stale. If it throws, the file is as it was. */
export async function rewriteRegions(path: string, context: TaskContext): Promise<boolean> {
  const { request, onInput, signal, show } = context;
  onInput?.(path);
  const info = infoOf(path);
  if (info && !info.isFile) throw new TemplateError("-i needs a regular file", { file: path });
  using source = await withGrants(request.mayPrompt, () => openSource(path, path, REGIONS_SIZE));
  const before = source.bytes(0, source.size);
  const { text, isWide, bytesOf } = contentOf(before, path);
  const tags = dialectOf("tpl", request.settings.tags).tags!;
  const regions = regionsIn(text, path, tags);
  for (const warning of markerWarnings(text, path, tags, regions)) request.warn(warning);

  const isRun = request.action !== "no-exec";
  let fresh = "";
  let copied = 0;
  for (const region of regions) {
    for (const warning of [lostWordsWarning(region, path, tags), misplacedFirstLineWarning(region.template)]) {
      if (warning) request.warn(warning);
    }
    const room = REGIONS_SIZE.most - fresh.length;
    const output = fitted(await outputOf(region, path, context, room), region);
    if (isRun) checkReplacement(text, path, tags, region, output);
    if (isWide && !output.isWellFormed()) {
      const reason = "the output of this region is not UTF-8 text, so it cannot be written as UTF-16";
      throw new TemplateError(reason, { file: path, line: region.line });
    }
    fresh += text.slice(copied, region.start) + output;
    copied = region.end;
  }
  fresh += text.slice(copied);
  if (!isRun || fresh === text) return false;

  using output = request.check
    ? openComparison({ path }, info, show)
    : new Replacement({ path }, { durable: true, replaces: before });
  output.write(bytesOf(fresh));
  signal.throwIfAborted();
  await output.commit();
  // A watcher must not take this write for the user's.
  onInput?.(path);
  return true;
}

function contentOf(bytes: Uint8Array, file: string): Content {
  const start = String.fromCharCode(...bytes.subarray(0, 3));
  const mark = bytes.subarray(0, /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?/.exec(start)![0].length);
  const rest = bytes.subarray(mark.length);
  if (mark.length !== 2) return { text: decode(rest), isWide: false, bytesOf: (text) => concat([mark, encode(text)]) };

  const isLittle = mark[0] === 0xff;
  const decoder = new TextDecoder(isLittle ? "utf-16le" : "utf-16be", { fatal: true, ignoreBOM: true });
  const text = attempt(() => decoder.decode(rest));
  if (text === undefined) throw new TemplateError("it starts as UTF-16 but is not valid UTF-16", { file });
  function bytesOf(text: string): Uint8Array {
    const view = new DataView(new ArrayBuffer(2 * text.length));
    for (let at = 0; at < text.length; at++) view.setUint16(2 * at, text.charCodeAt(at), isLittle);
    return concat([mark, new Uint8Array(view.buffer)]);
  }
  return { text, isWide: true, bytesOf };
}

async function outputOf(region: Region, file: string, context: TaskContext, room: number): Promise<string> {
  const { request, listing, onInput, onDependency, stderr, signal, batch } = context;
  const options = { ...request.settings, isRegion: true, includeDirs: request.includeDirs, onInput };
  using template = await withGrants(request.mayPrompt, () => openTemplate(region.template, file, options));
  if (template.each || template.cgi || template.mode !== undefined) {
    throw new TemplateError("a region cannot have --each, --mode or --cgi", { file, line: region.line });
  }
  const chunks: Uint8Array[] = [];
  function stdout(bytes: Uint8Array): void {
    if ((room -= bytes.length) < 0) throw tooLarge(file, REGIONS_SIZE);
    chunks.push(bytes.slice());
  }
  const wiring = { stdin: "null", stdout, stderr, signal, batch, onDependency } as const;
  const { status } = await renderTemplate(template, listing.data.variables, request, wiring);
  if (status === 0) return decode(concat(chunks));
  const outcome = request.action === "no-exec"
    ? "has a syntax error"
    : `ended with status ${status}, so the file is left as it is`;
  throw new TemplateError(`this region ${outcome}`, { file, line: region.line, status });
}
