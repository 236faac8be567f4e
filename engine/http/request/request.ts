/** What a visitor has sent, as data. */

import type { Data, Variables } from "../../data/value.ts";
import { attempt } from "../../system/error.ts";
import type { Folder } from "../../run/workspace/workspace.ts";
import { shellOutput } from "../../run/spawn.ts";
import { encode } from "../../system/text.ts";
import { type Form, formOf } from "./form_data.ts";
import { type HeaderValue, headerValueOf } from "./header_value.ts";
import { partsIn } from "./multipart.ts";
import { Refusal } from "../refusal.ts";
import { fieldsOfPairs, pairsIn } from "./urlencoded.ts";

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

export interface Visit extends Form {
  cookies: [name: string, value: string][];
  /** The body is no longer on standard input. */
  isRead: boolean;
}

/** With `refusesNul`, the text must be fit for a shell's variables. */
export async function readVisit(refusesNul: boolean): Promise<Visit> {
  const [query, cookies, length, contentType, method, transfer] = await Promise.all(VARIABLES.map(variable));
  const fields = fieldsOfPairs(limited(pairsIn(encode(query)), MOST_FIELDS));
  const visit: Visit = { fields, cookies: cookiesIn(cookies.toWellFormed()), uploads: [], isRead: false };
  const isServed = method !== "";
  if (isServed && !/^\d*$/.test(length)) throw new Refusal(400, "its length is not a number");
  if (isServed && Number(length) > LARGEST_BODY) throw tooLarge();

  // A server may pass a chunked body on as it comes, with no length.
  const hasBody = Number(length) > 0 || (length === "" && transfer !== "");
  const type = headerValueOf(contentType);
  if (isServed && hasBody && [URLENCODED, MULTIPART].includes(type.kind)) {
    const body = await readBody(length === "" ? undefined : Number(length));
    const form = formIn(body, type, MOST_FIELDS - fields.length);
    visit.fields.push(...form.fields);
    visit.uploads = form.uploads;
    visit.isRead = true;
  }
  if (refusesNul && holdsNul(visit)) throw new Refusal(400, "it holds a NUL");
  return visit;
}

function holdsNul({ fields, cookies, uploads }: Visit): boolean {
  const texts = [...fields, ...cookies, ...uploads.map(({ field, name, type }) => [field, name, type])];
  return texts.flat().some((text) => text.includes("\0"));
}

/** `form`, `fields`, `cookies` and `files`. Each upload is put into `folder`, under a name of tpl's choosing. */
export function visitorVariables({ fields, cookies, uploads }: Visit, folder: Folder | undefined): Variables {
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
    return await shellOutput(`printf %s "$${name}"`, []);
  }
}

function tooLarge(): Refusal {
  return new Refusal(413, "its body is larger than 16 MiB");
}

/** Stops reading `fields` as soon as there are more than `room`. */
function limited<T>(fields: Generator<T>, room: number): T[] {
  const taken = fields.take(room + 1).toArray();
  if (taken.length > room) throw new Refusal(413, "it has more than 1,000 fields");
  return taken;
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

function formIn(body: Uint8Array, { kind, parameters }: HeaderValue, room: number): Form {
  const charset = parameters.get("charset");
  if (kind === URLENCODED) return { fields: fieldsOfPairs(limited(pairsIn(body), room), charset), uploads: [] };
  const boundary = parameters.get("boundary");
  if (!boundary) throw new Refusal(400, "its multipart body names no boundary");
  return formOf(limited(partsIn(body, boundary), room), charset);
}

/** Of two with one name, a browser sends the more specific first. */
function cookiesIn(header: string): [string, string][] {
  const cookies = new Map<string, string>();
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    const name = pair.slice(0, Math.max(0, equals)).trim();
    const value = pair.slice(equals + 1).trim().replace(/^"(.*)"$/s, "$1");
    if (name !== "" && !cookies.has(name)) cookies.set(name, attempt(() => decodeURIComponent(value)) ?? value);
  }
  return [...cookies];
}
