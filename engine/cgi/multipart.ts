/**
 * Multipart bodies, by the platform's `formData()`. That cuts a name at `;` or `=`, sees a boundary in the middle of a
 * line, and takes a body that is cut short for a form with fewer fields. So it is given each name in hexadecimal and a
 * boundary of our own, and its parts are counted.
 *
 * @module
 */

import { attempt } from "../system/error.ts";
import { concat, encode } from "../system/text.ts";

const LONGEST_HEAD = 2 ** 14;
const PARAMETER = /(;[ \t]*(?:file)?name=)(?:"((?:\\"(?!;|\r\n)|[^"\r\n])*)"|([^;\s]*))/gi;

/** One character for each byte, so that offsets stay the same. */
function asText(bytes: Uint8Array): string {
  return new TextDecoder("latin1").decode(bytes);
}

/** The offset after each boundary, up to `most` of them. */
export function partsIn(body: Uint8Array, boundary: string, most: number): number[] {
  const [text, mark] = [`\r\n${asText(body)}`, `\r\n--${boundary}`];
  const starts: number[] = [];
  for (let at = text.indexOf(mark); at >= 0 && starts.length < most; at = text.indexOf(mark, at + 1)) {
    if (/^(?:--|[ \t]*\r\n)/.test(text.slice(at + mark.length, at + mark.length + 80))) {
      starts.push(at + mark.length - 2);
    }
  }
  return starts;
}

/** Each field with its value and its file's name. Nothing if the body is malformed. */
export async function formOf(
  body: Uint8Array,
  starts: number[],
  boundary: string,
): Promise<[string, FormDataEntryValue, string][] | undefined> {
  const last = starts.at(-1);
  if (last === undefined || asText(body.subarray(last, last + 2)) !== "--") return undefined;
  if (starts.length === 1) return [];
  const chunks: Uint8Array[] = [];
  const own = crypto.randomUUID();
  starts.slice(0, -1).forEach((start, part) => {
    let copied = start;
    chunks.push(encode(`--${own}`));
    const [head] = asText(body.subarray(start, Math.min(start + LONGEST_HEAD, starts[part + 1]))).split("\r\n\r\n");
    for (const { 0: whole, 1: lead, 2: quoted, 3: bare, index } of `${head}\r\n`.matchAll(PARAMETER)) {
      const from = start + index + lead.length;
      const bytes = body.subarray(from + Number(bare === undefined)).subarray(0, (quoted ?? bare).length);
      const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
      chunks.push(body.subarray(copied, from), encode(`"${digits}"`));
      copied = start + index + whole.length;
    }
    chunks.push(body.subarray(copied, starts[part + 1] - `--${boundary}`.length));
  });
  const bytes = concat([...chunks, encode(`--${own}--\r\n`)]) as Uint8Array<ArrayBuffer>;
  const type = `multipart/form-data; boundary=${own}`;
  const form = await attempt(() => new Response(bytes, { headers: { "content-type": type } }))?.formData().catch(
    () => {},
  );
  const entries = [...form ?? []];
  if (entries.length !== starts.length - 1) return undefined;
  return entries.map(([field, value]) => [nameOf(field), value, typeof value === "string" ? "" : nameOf(value.name)]);
}

/** Browsers escape only a quote and the line breaks. */
function nameOf(digits: string): string {
  const name = new TextDecoder().decode(Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16)));
  return name.replace(/%(?:22|0A|0D)/g, decodeURIComponent).replaceAll('\\"', '"');
}
