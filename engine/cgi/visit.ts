/** What a visitor has sent, as data. */

import type { Data, Variables } from "../data/value.ts";
import { attempt, TemplateError } from "../system/error.ts";
import type { Folder } from "../run/workspace.ts";
import { shellOutput } from "../run/spawn.ts";
import { formOf, partsIn } from "./multipart.ts";

const VARIABLES = [
  "QUERY_STRING",
  "HTTP_COOKIE",
  "CONTENT_LENGTH",
  "CONTENT_TYPE",
  "REQUEST_METHOD",
  "HTTP_TRANSFER_ENCODING",
];
const LARGEST_BODY = 16 * 2 ** 20;
const MOST_FIELDS = 1000;
const URLENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

/** The request is at fault, not the page. */
export class Refusal extends TemplateError {
  /** The HTTP status, with its words. */
  readonly answer: string;

  constructor(status: 400 | 413, reason: string) {
    super(`the request is refused: ${reason}`);
    this.answer = `${status} ${status === 400 ? "Bad Request" : "Content Too Large"}`;
  }
}

interface Upload {
  field: string;
  name: string;
  type: string;
  bytes: Uint8Array;
}

export interface Visit {
  fields: [name: string, value: string][];
  cookies: [name: string, value: string][];
  uploads: Upload[];
  /** The body is no longer on standard input. */
  isRead: boolean;
}

/** With `refusesNul`, the text must be fit for a shell's variables. */
export async function readVisit(refusesNul: boolean): Promise<Visit> {
  const [query, cookies, length, type, method, transfer] = await Promise.all(VARIABLES.map(variable));
  const fields = urlencoded(query, 0);
  const visit: Visit = { fields, cookies: cookiesIn(cookies), uploads: [], isRead: false };
  const kind = type.split(";")[0].trim().toLowerCase();
  const isServed = method !== "";
  if (isServed && !/^\d*$/.test(length)) throw new Refusal(400, "its length is not a number");
  if (isServed && Number(length) > LARGEST_BODY) throw tooLarge();

  // A server may pass a chunked body on as it comes, with no length.
  const hasBody = Number(length) > 0 || (length === "" && transfer !== "");
  if (isServed && hasBody && (kind === URLENCODED || kind === MULTIPART)) {
    const body = await readBody(length === "" ? undefined : Number(length));
    visit.isRead = true;
    if (kind === URLENCODED) fields.push(...urlencoded(new TextDecoder().decode(body), fields.length));
    else await addParts(visit, body, type);
  }
  const texts = [...fields, ...visit.cookies, ...visit.uploads.map(({ field, name, type }) => [field, name, type])];
  if (refusesNul && texts.flat().some((text) => text.includes("\0"))) throw new Refusal(400, "it holds a NUL");
  return visit;
}

/** `form`, `fields`, `cookies` and `files`. Each upload is put into `folder`, under a name of tpl's choosing. */
export function variablesOf({ fields, cookies, uploads }: Visit, folder: Folder | undefined): Variables {
  const files: Variables = new Map();
  for (const [field, all] of Map.groupBy(uploads, (upload) => upload.field)) {
    const saved = all.map((upload): Variables => {
      const file = `upload-${uploads.indexOf(upload) + 1}`;
      folder!.create(file, (write) => write(upload.bytes));
      return new Map([["name", upload.name], ["type", upload.type], ["path", `${folder!.path}/${file}`]]);
    });
    files.set(field, saved.length > 1 ? new Map(saved.at(-1)).set("all", saved) : saved[0]);
  }
  const lists = Map.groupBy(fields, ([name]) => name).entries();
  return new Map<string, Data>([
    ["form", new Map(fields)],
    ["fields", new Map(lists.map(([name, pairs]) => [name, pairs.map(([, value]) => value)]))],
    ["cookies", new Map(cookies)],
    ["files", files],
  ]);
}

/** Deno cannot read a variable that is not UTF-8, but a shell can. */
async function variable(name: string): Promise<string> {
  try {
    return Deno.env.get(name) ?? "";
  } catch (error) {
    if (!(error instanceof Deno.errors.InvalidData)) throw error;
    return (await shellOutput(`printf %s "$${name}"`, [])).toWellFormed();
  }
}

function tooLarge(): Refusal {
  return new Refusal(413, "its body is larger than 16 MiB");
}

/** Counts before anything is parsed, so that a flood costs little. */
function checkCount(found: IterableIterator<unknown>, before: number): void {
  if (Iterator.from(found).drop(MOST_FIELDS - before).next().done) return;
  throw new Refusal(413, "it has more than 1,000 fields");
}

function urlencoded(text: string, before: number): [string, string][] {
  checkCount(text.matchAll(/[^&]+/g), before);
  // A leading `?` would be dropped.
  return text === "" ? [] : [...new URLSearchParams(`&${text}`)];
}

async function readBody(length: number | undefined): Promise<Uint8Array<ArrayBuffer>> {
  const [{ ByteSliceStream }, { toArrayBuffer }] = await Promise.all([
    import("jsr:@std/streams@1.1.2/byte-slice-stream"),
    import("jsr:@std/streams@1.1.2/to-array-buffer"),
  ]);
  const slice = new ByteSliceStream(0, (length ?? LARGEST_BODY + 1) - 1);
  const body = new Uint8Array(await toArrayBuffer(Deno.stdin.readable.pipeThrough(slice, { preventCancel: true })));
  if (body.length > LARGEST_BODY) throw tooLarge();
  if (body.length < (length ?? 0)) throw new Refusal(400, "its body is shorter than it says");
  return body;
}

async function addParts({ fields, uploads }: Visit, body: Uint8Array<ArrayBuffer>, type: string): Promise<void> {
  const boundary = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(type)?.slice(1).join("");
  if (!boundary) throw new Refusal(400, "its multipart body names no boundary");
  const starts = partsIn(body, boundary, MOST_FIELDS + 2);
  checkCount(starts.slice(1).values(), fields.length);
  const form = await formOf(body, starts, boundary);
  if (!form) throw new Refusal(400, "its multipart body is malformed");
  for (const [field, value, name] of form) {
    if (typeof value === "string") fields.push([field, value]);
    // A browser sends a file with no name and no content where none was chosen.
    else if (name !== "" || value.size > 0) {
      uploads.push({ field, name, type: value.type, bytes: new Uint8Array(await value.arrayBuffer()) });
    }
  }
}

/** Of two with one name, a browser sends the more specific first. */
function cookiesIn(header: string): [string, string][] {
  const cookies = new Map<string, string>();
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    const [name, value] = [
      pair.slice(0, Math.max(0, equals)).trim(),
      pair.slice(equals + 1).trim().replace(/^"(.*)"$/s, "$1"),
    ];
    if (name !== "" && !cookies.has(name)) cookies.set(name, attempt(() => decodeURIComponent(value)) ?? value);
  }
  return [...cookies];
}
