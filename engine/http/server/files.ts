/** A file as a response, with its type, its `ETag` and ranges. */

import { ByteSliceStream } from "jsr:@std/streams@1.1.2/byte-slice-stream";
import { lookup } from "npm:mrmime@2.0.1";
import parseRange from "npm:range-parser@1.2.1";
import { fill } from "../../system/streams.ts";
import { plainResponse } from "../refusal.ts";

/** The package comes with no types. It gives -1 for ranges outside the file, and -2 for a malformed header. */
type ParseRange = (size: number, header: string, options: { combine: true }) => number | Ranges;
type Ranges = { start: number; end: number }[] & { type: string };

/** To read this much at once is faster than to stream it. */
const SMALL = 2 ** 18;
/** Types that the package lacks. */
const MORE_TYPES: Record<string, string> = { ico: "image/x-icon" };

function typeOf(name: string): string {
  const ending = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "";
  const type = [lookup(ending), MORE_TYPES[ending]].find((type) => typeof type === "string");
  return type?.startsWith("text/") ? `${type}; charset=utf-8` : type ?? "application/octet-stream";
}

/** `name` gives the type. */
export function fileResponse(request: Request, path: string, name: string): Response {
  const file = Deno.openSync(path);
  let isStreamed = false;
  try {
    const { size, mtime, ino } = file.statSync();
    const etag = `"${[ino ?? 0, size, mtime?.getTime() ?? 0].map((number) => number.toString(36)).join("-")}"`;
    const headers = new Headers({ etag, "cache-control": "no-cache", "accept-ranges": "bytes" });
    const known = request.headers.get("if-none-match")?.split(",").map((tag) => tag.trim().replace(/^W\//, ""));
    if (known?.includes(etag) || known?.includes("*")) return new Response(null, { status: 304, headers });

    const range = rangeOf(request, size, etag);
    if (range === "outside") return plainResponse(416, { "content-range": `bytes */${size}` });
    const { start, end } = range ?? { start: 0, end: size - 1 };
    const length = end - start + 1;
    headers.set("content-type", typeOf(name));
    headers.set("x-content-type-options", "nosniff");
    headers.set("content-length", `${length}`);
    if (range) headers.set("content-range", `bytes ${start}-${end}/${size}`);
    file.seekSync(start, Deno.SeekMode.Start);
    isStreamed = length > SMALL;
    const body = isStreamed
      ? file.readable.pipeThrough(new ByteSliceStream(0, length - 1))
      : fill(file, new Uint8Array(length));
    return new Response(body as BodyInit, { status: range ? 206 : 200, headers });
  } finally {
    if (!isStreamed) file.close();
  }
}

/** A request for several ranges gets the whole file, which the standard allows. */
function rangeOf({ headers }: Request, size: number, etag: string): Ranges[number] | "outside" | undefined {
  const header = headers.get("range");
  if (!header || !/^bytes=[-\d, ]*\d[-\d, ]*$/.test(header) || (headers.get("if-range") ?? etag) !== etag) {
    return undefined;
  }
  // The package refuses a suffix that is longer than the file, where the standard gives all of it.
  const fitted = header.replace(/(?<==)-(\d+)$/, (_, count: string) => `-${Math.min(size, Number(count))}`);
  const ranges = (parseRange as ParseRange)(size, fitted, { combine: true });
  if (typeof ranges === "number") return ranges === -1 ? "outside" : undefined;
  return ranges.length === 1 ? ranges[0] : undefined;
}
