/** A page's output, held until the page has succeeded: where its headers end, and what is wrong with them. */

import type { Template } from "../load/template.ts";
import { openHeld } from "../outputs/write/buffered.ts";
import type { Sink } from "../run/process.ts";
import { concat, decode, encode } from "../system/text.ts";
import { TemplateWarning } from "../system/warning.ts";
import { quotedForLog } from "./refusal.ts";

/** Servers take less than this for all the headers of a page. */
const KEPT = 2 ** 18;
const EMPTY_LINE = /(?:^|\n)\r?\n/;
/** `Content-Type: text/html` */
const HEADER = /^[\w!#$%&'*+.^`|~-]+:/;
/** `HTTP/1.1 200 OK`, which may come before the headers. */
const STATUS_LINE = /^HTTP\/[\d.]+ \d{3}/;

/** The server frames the response itself. */
const OF_CONNECTION = /^(?:connection|content-length|keep-alive|transfer-encoding|upgrade):/i;

interface Fault {
  reason: string;
  hint: string;
  /** The line of the output that is at fault. */
  text?: string;
}

export class PageOutput {
  size = 0;
  #start: Uint8Array[] = [];
  #sink: Sink = () => {};
  #held = openHeld((bytes) => this.#sink(bytes));

  readonly write: Sink = (bytes) => {
    if (this.size < KEPT) this.#start.push(bytes.slice(0, KEPT));
    this.size += bytes.length;
    return this.#held.write(bytes);
  };

  /** The headers with their empty line, or else the start of the output. */
  headers(): { text: string; isEnded: boolean } {
    const text = decode(concat(this.#start));
    const found = EMPTY_LINE.exec(text);
    return { text: found ? text.slice(0, found.index + found[0].length) : text, isEnded: found !== null };
  }

  /** The response that the headers ask for, as a server reads them. Nothing if they have a fault. */
  head(): { status: number; headers: Headers; length: number } | undefined {
    const { text, isEnded } = this.headers();
    if (faultIn(text, isEnded)) return undefined;
    const headers = new Headers();
    let status: number | undefined;
    for (const line of text.trimEnd().split(/\r?\n/)) {
      const colon = line.indexOf(":");
      // A header's value is bytes.
      const value = Array.from(encode(line.slice(colon + 1)), (byte) => String.fromCharCode(byte)).join("");
      if (STATUS_LINE.test(line)) status = parseInt(line.split(" ")[1]);
      else if (/^status:/i.test(line)) status = parseInt(value);
      else if (!OF_CONNECTION.test(line)) headers.append(line.slice(0, colon), value);
    }
    return { status: status ?? (headers.has("location") ? 302 : 200), headers, length: encode(text).length };
  }

  warning(template: Template): TemplateWarning | undefined {
    const { text, isEnded } = this.headers();
    const fault = faultIn(text, isEnded);
    if (!fault) return undefined;
    const line = templateLineOf(fault.text, template);
    return new TemplateWarning(fault.reason, { file: template.source.name, line, hint: fault.hint });
  }

  async sendTo(sink: Sink): Promise<void> {
    this.#sink = sink;
    await this.#held.commit();
  }

  close(): void {
    this.#held[Symbol.dispose]();
  }
}

function faultIn(headers: string, isEnded: boolean): Fault | undefined {
  const addHeaders = "start it with a header such as Content-Type: text/html, and then an empty line";
  if (headers === "") return { reason: "the page's output is empty", hint: addHeaders };
  const [first, ...later] = headers.split(/\r?\n/);
  if (first.trim() === "") {
    const hint =
      "put the headers first; a tag above them leaves an empty line, unless it ends in \\$> or --trim is set";
    return { reason: "the page's output starts with an empty line, and not with a header", hint, text: "" };
  }
  if (!HEADER.test(first) && !STATUS_LINE.test(first)) {
    const reason = `the page's output starts with ${quotedForLog(first)}, which is not a header`;
    return { reason, hint: addHeaders, text: first };
  }
  const hint = "put an empty line after the last header";
  const text = later.find((line) => line !== "" && !HEADER.test(line));
  if (text) return { reason: `the page's headers run into ${quotedForLog(text)}`, hint, text };
  return isEnded ? undefined : { reason: "the page's output ends within its headers", hint };
}

/** The first line of the template whose text may have become `output`, or else the first line after its `#!` line. */
function templateLineOf(output: string | undefined, { root: { nodes } }: Template): number {
  const isSource = (text: string): boolean =>
    output === "" ? /^\s*\n/.test(text) : text.trim() !== "" && !!output?.startsWith(text.trimEnd());
  for (const node of nodes) {
    if (node.kind !== "text") continue;
    const lines = node.source.text(node.start, Math.min(node.end, node.start + KEPT)).split(/(?<=\n)/);
    const index = lines.findIndex(isSource);
    if (index >= 0) return node.line + index;
  }
  return nodes[0]?.line ?? 1;
}
