/** Runs a page for a request, as a web server runs a CGI program, and keeps visitors within limits. */

import type { Template } from "../../load/template.ts";
import type { CommandRequest } from "../../outputs/request.ts";
import { Pages } from "../../outputs/templates.ts";
import { Batch } from "../../render/batch.ts";
import { Semaphore } from "../../run/semaphore.ts";
import { Interrupted, unlessAborted, within, withTimeout } from "../../run/stop.ts";
import { remembered, WeakCache } from "../../system/cache.ts";
import { absolute, dirname } from "../../system/paths.ts";
import { printError } from "../../system/stdio.ts";
import { concat, decode } from "../../system/text.ts";
import { runPage } from "../page.ts";
import type { PageOutput } from "../page_output.ts";
import { plainResponse, Refusal } from "../refusal.ts";
import { LARGEST_BODY, readSubmission, tooLarge } from "../request/request.ts";
import type { FoundPage, Site } from "./site.ts";

const DEFAULT_SECONDS = 30;
const MOST_RUNNING = 64;
const MOST_WAITING = 256;
/** Of all the bodies that are in memory at one time. */
const MOST_BODY_BYTES = 2 ** 28;
/** A page that takes longer than this is taken to be waiting for something, and lets the next one start. */
const QUICK_MS = 100;
/** A longer output is sent as the visitor reads it. */
const LONG_OUTPUT = 2 ** 20;

export class Gateway {
  address: Deno.NetAddr | undefined;
  #request: CommandRequest;
  #report: (error: unknown) => void;
  #running = new Semaphore(MOST_RUNNING);
  /** More pages than cores would only take turns, each in a worker of its own. */
  #starting = new Semaphore(navigator.hardwareConcurrency + 1);
  #requests = new Set<Promise<unknown>>();
  #admitted = 0;
  #bodyBytes = 0;
  #stopped = new AbortController();
  /** By the folder that their pages run in. */
  #batches = new Map<string, Batch>();
  /** The templates of each build, by their sources. */
  #templates = new WeakCache<Promise<Template>>();

  /** `report` is told why a request has failed, which its visitor is not. */
  constructor(request: CommandRequest, report: (error: unknown) => void) {
    this.#request = request;
    this.#report = report;
  }

  async respond(request: Request, url: URL, peer: Deno.NetAddr, page: FoundPage, site: Site): Promise<Response> {
    const variables = variablesOf(request, url, page, { peer, own: this.address!, root: absolute(site.folder) });
    let size = 0;
    const onBytes = (count: number): void => {
      size += count;
      this.#bodyBytes += count;
      if (size > LARGEST_BODY) throw tooLarge();
      if (this.#bodyBytes > MOST_BODY_BYTES) throw new Refusal(503, "too many large bodies are being read");
    };
    const seconds = this.#request.timeout ?? DEFAULT_SECONDS;
    const work = withTimeout(seconds, page.source, this.#stopped.signal, async (signal) => {
      if (Number(variables.CONTENT_LENGTH) > LARGEST_BODY) throw tooLarge();
      const body = await bodyOf(request, onBytes, signal);
      variables.CONTENT_LENGTH = `${body.length}`;
      return await this.#inTurn(signal, () => this.#run(page, site, variables, body, signal));
    });
    this.#requests.add(work);
    try {
      return await responseOf(await work);
    } catch (error) {
      if (error instanceof Interrupted) return plainResponse(503);
      this.#report(error);
      return error instanceof Refusal
        ? plainResponse(error.code, error.code === 503 ? { "retry-after": "1" } : {})
        : plainResponse(500);
    } finally {
      this.#bodyBytes -= size;
      this.#requests.delete(work);
    }
  }

  /** Ends the pages that still run. */
  async close(): Promise<void> {
    this.#stopped.abort(new Interrupted("SIGTERM"));
    await Promise.allSettled(this.#requests);
    await Promise.all(Array.from(this.#batches.values(), (batch) => batch.close()));
  }

  async #inTurn<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    if (this.#admitted >= MOST_RUNNING + MOST_WAITING) throw new Refusal(503, `${MOST_WAITING} requests are waiting`);
    this.#admitted++;
    try {
      return await this.#running.run(async () => {
        let started!: Promise<T>;
        await this.#starting.run(() => within(started = work(), QUICK_MS), signal);
        return await started;
      }, signal);
    } finally {
      this.#admitted--;
    }
  }

  async #run(
    page: FoundPage,
    site: Site,
    cgi: Record<string, string>,
    body: Uint8Array,
    signal: AbortSignal,
  ): Promise<PageOutput> {
    const template = await this.#templates.get(site, page.source, () => this.#load(page.source));
    const readBody = (): Promise<Uint8Array> => Promise.resolve(body);
    const submission = await readSubmission({ variables: cgi, readBody }, template.language === "shell");
    // A web server runs a page in the page's own folder.
    const cwd = dirname(template.path!);
    const settings = { ...this.#request, cwd, env: { ...cgi, ...this.#request.env } };
    const batch = remembered(this.#batches, cwd, () => new Batch({ ...this.#request, cwd }, MOST_RUNNING));
    const stdin = body.length > 0 ? body : "null";
    const wiring = { stdin, stderr: printError, signal, batch, shared: site.variables } as const;
    return await runPage({ template, variables: site.variables, settings }, submission, wiring);
  }

  #load(source: string): Promise<Template> {
    const request = { ...this.#request, includeDirs: this.#request.includeDirs?.map(absolute) };
    return new Pages(request, true).use(absolute(source), undefined, ({ template }) => {
      template.detach();
      return template;
    });
  }
}

/** All of it is read before the page starts, so that a slow visitor holds up no other. */
async function bodyOf(request: Request, onBytes: (count: number) => void, signal: AbortSignal): Promise<Uint8Array> {
  const reader = request.body?.getReader();
  const chunks: Uint8Array[] = [];
  while (reader) {
    const { value } = await unlessAborted(reader.read(), signal).catch((error) => {
      reader.cancel().catch(() => {});
      if (error instanceof Interrupted) throw error;
      throw signal.aborted ? new Refusal(408, "its body comes too slowly") : new Refusal(400, "its body is cut short");
    });
    if (!value) break;
    onBytes(value.length);
    chunks.push(value);
  }
  return concat(chunks);
}

function variablesOf(
  request: Request,
  url: URL,
  { name, source, pathInfo }: FoundPage,
  { peer, own, root }: { peer: Deno.NetAddr; own: Deno.NetAddr; root: string },
): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const [header, value] of request.headers) {
    // Programs take HTTP_PROXY for their proxy. With an underscore, one header could pass for another.
    if (header === "proxy" || header === "transfer-encoding" || /[^a-z\d-]/.test(header)) continue;
    const variable = header.toUpperCase().replaceAll("-", "_");
    const text = /^[ -~]*$/.test(value) ? value : decode(Uint8Array.from(value, (char) => char.charCodeAt(0)));
    variables[header === "content-type" || header === "content-length" ? variable : `HTTP_${variable}`] = text;
  }
  // A parsed URL has its query encoded anew.
  const target = request.url.replace(/^\w+:\/\/[^/?]*/, "");
  return {
    ...variables,
    GATEWAY_INTERFACE: "CGI/1.1",
    SERVER_SOFTWARE: "tpl",
    SERVER_PROTOCOL: "HTTP/1.1",
    SERVER_NAME: url.hostname,
    SERVER_ADDR: own.hostname,
    SERVER_PORT: `${own.port}`,
    REMOTE_ADDR: peer.hostname,
    REMOTE_PORT: `${peer.port}`,
    REQUEST_SCHEME: "http",
    REQUEST_METHOD: request.method,
    REQUEST_URI: target,
    QUERY_STRING: /\?(.*)/.exec(target)?.[1] ?? "",
    DOCUMENT_ROOT: root,
    SCRIPT_NAME: `/${name}`,
    SCRIPT_FILENAME: absolute(source),
    ...pathInfo && { PATH_INFO: pathInfo, PATH_TRANSLATED: root + pathInfo },
  };
}

/** Closes the output once it has been sent. Where its headers have a fault, a warning has said so. */
async function responseOf(output: PageOutput): Promise<Response> {
  let isStreamed = false;
  try {
    const head = output.head();
    if (!head) return plainResponse(500);
    if ([204, 205, 304].includes(head.status)) return new Response(null, head);
    let skipped = head.length;
    const withoutHead = (bytes: Uint8Array): Uint8Array => {
      const rest = bytes.slice(skipped);
      skipped -= bytes.length - rest.length;
      return rest;
    };
    if (output.size <= LONG_OUTPUT) {
      const chunks: Uint8Array[] = [];
      await output.sendTo((bytes) => void chunks.push(withoutHead(bytes)));
      return new Response(concat(chunks) as BodyInit, head);
    }
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const response = new Response(readable, head);
    const writer = writable.getWriter();
    isStreamed = true;
    output.sendTo((bytes) => writer.write(withoutHead(bytes))).then(() => writer.close()).catch(() => {}).finally(() =>
      output.close()
    );
    return response;
  } finally {
    if (!isStreamed) output.close();
  }
}
