/** What a visitor has sent, as data. */

import type { Data, Variables } from "../../data/value.ts";
import type { Folder } from "../../run/workspace/workspace.ts";
import { attempt } from "../../system/error.ts";
import { decode, encode } from "../../system/text.ts";
import { Refusal } from "../refusal.ts";
import { type Form, formOf, type HeaderValue, headerValueOf, partsIn } from "./multipart.ts";
import { fieldsOfPairs, pairsIn } from "./urlencoded.ts";

export const LARGEST_BODY = 16 * 2 ** 20;
const MOST_FIELDS = 1000;
const URLENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";
/** The size of a chunk, on a line of its own. No form starts like that. */
const CHUNK_MARK = /^[\da-f]+(?:;.*)?\r\n/i;

/** A request, as a server hands it to a page. */
export interface CgiRequest {
  /** Such as `QUERY_STRING`. */
  variables: Readonly<Record<string, string>>;
  /** Gives the body, or its first `most` bytes. */
  readBody(most: number): Promise<Uint8Array>;
}

export interface Submission extends Form {
  cookies: [name: string, value: string][];
  /** The body is no longer on standard input. */
  isRead: boolean;
}

/** With `refusesNul`, the text must be fit for a shell's variables. */
export async function readSubmission(request: CgiRequest, refusesNul: boolean): Promise<Submission> {
  const { QUERY_STRING: query = "", HTTP_COOKIE: cookieHeader = "" } = request.variables;
  const fields = fieldsOfPairs(limited(pairsIn(encode(query)), MOST_FIELDS));
  const form = await readForm(request, MOST_FIELDS - fields.length);
  fields.push(...form?.fields ?? []);
  const uploads = form?.uploads ?? [];
  const cookies = cookiesIn(cookieHeader.toWellFormed());
  const texts = [...fields, ...cookies, ...uploads.map(({ field, name, type }) => [field, name, type])];
  if (refusesNul && texts.flat().some((text) => text.includes("\0"))) throw new Refusal(400, "it holds a NUL");
  return { fields, uploads, cookies, isRead: form !== undefined };
}

async function readForm({ variables, readBody }: CgiRequest, room: number): Promise<Form | undefined> {
  const { REQUEST_METHOD: method, CONTENT_LENGTH: length = "", CONTENT_TYPE = "" } = variables;
  // When Apache makes a GET of a POST, for an error page or a redirect, it keeps the old headers but sends no body.
  const mayLackBody = method === "GET" || method === "HEAD";
  if (!method || (mayLackBody && (variables.REDIRECT_REQUEST_METHOD || method) !== method)) return undefined;
  if (!/^\d*$/.test(length)) throw new Refusal(400, "its length is not a number");
  if (Number(length) > LARGEST_BODY) throw tooLarge();

  // A server may pass a chunked body on as it comes, with no length.
  const isChunked = length === "" && !!variables.HTTP_TRANSFER_ENCODING;
  // busybox httpd leaves the marks of the chunks in, and passes on only the part that came with the headers.
  if (isChunked && variables.SERVER_SOFTWARE?.startsWith("busybox")) throw stillChunked();
  const type = headerValueOf(CONTENT_TYPE);
  if (!(isChunked || Number(length) > 0) || ![URLENCODED, MULTIPART].includes(type.kind)) return undefined;
  const body = await readBody(isChunked ? LARGEST_BODY + 1 : Number(length));
  if (body.length === 0 && mayLackBody) return undefined;
  if (isChunked && CHUNK_MARK.test(decode(body.subarray(0, 80)))) throw stillChunked();
  if (body.length > LARGEST_BODY) throw tooLarge();
  if (body.length < Number(length)) throw new Refusal(400, "its body is shorter than it says");
  return formIn(body, type, room);
}

/** `form`, `fields`, `cookies` and `files`. Each upload is put into `folder`, under a name of tpl's choosing. */
export function requestMaps({ fields, cookies, uploads }: Submission, folder: Folder | undefined): Variables {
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

export function tooLarge(): Refusal {
  return new Refusal(413, "its body is larger than 16 MiB");
}

function stillChunked(): Refusal {
  return new Refusal(411, "its body is chunked, and this server does not decode that");
}

/** Stops reading `fields` as soon as there are more than `room`. */
function limited<T>(fields: Generator<T>, room: number): T[] {
  const taken = fields.take(room + 1).toArray();
  if (taken.length > room) throw new Refusal(413, "it has more than 1,000 fields");
  return taken;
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
