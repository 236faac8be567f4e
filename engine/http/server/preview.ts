/** What `--watch` adds to the server: open pages reload after each build, and show the failure of one. */

import type { Listing } from "../../outputs/plan/listing.ts";
import type { Reporter } from "../../outputs/task.ts";
import type { Task } from "../../outputs/request.ts";
import { attempt, errorText } from "../../system/error.ts";
import { concat, decode, encode } from "../../system/text.ts";
import { plainResponse } from "../refusal.ts";

/** No file of a site can have this path, since it starts with a dot. */
const OWN_PATH = "/.tpl/reload";
const LONGEST_MESSAGE = 2 ** 14;
const MOST_SOCKETS = 256;

/**
 * A browser allows a site only six event streams, so this uses a socket. The server sends the number of its build at
 * once, in case one has ended while the page loaded. To reload the answer to a form would send the form again.
 */
const SCRIPT = `(function connect(query) {
  const socket = new WebSocket(location.origin.replace("http", "ws") + "${OWN_PATH}");
  socket.onclose = () => setTimeout(connect, 1000, query);
  socket.onmessage = ({ data }) => {
    if (data === query.get("build")) return;
    if (query.get("method") === "GET") location.reload();
    else location.assign(location.pathname + location.search);
  };
})(new URL(document.currentScript.src).searchParams);
`;

export function isLoopback(host: string): boolean {
  return /^(?:(?:[\w-]+\.)*localhost\.?|127(?:\.\d{1,3}){3}|\[::1\])$/i.test(host);
}

export class Preview {
  #build = Date.now();
  #sockets = new Set<WebSocket>();
  /** The message of each task whose last run has failed, by its source and its output. */
  #failures = new Map<string, string>();
  #dataFailure = "";
  /** What is shown in place of the pages. It changes only when a build has ended. */
  #shown = "";

  /** A reporter that also keeps the messages of what fails. */
  recording(reporter: Reporter): Reporter {
    return {
      ...reporter,
      fail: (error) => {
        this.#dataFailure = errorText(error);
        reporter.fail?.(error);
      },
      start: (task) => {
        const report = reporter.start(task);
        let said = "";
        return {
          ...report,
          stderr(bytes): void | Promise<void> {
            said = (said + decode(bytes)).slice(-LONGEST_MESSAGE);
            return report.stderr(bytes);
          },
          end: (result) => {
            if (result.outcome === "failed") this.#failures.set(keyOf(task), said + errorText(result.error));
            else this.#failures.delete(keyOf(task));
            report.end(result);
          },
        };
      },
    };
  }

  /** A build has ended. Without a listing, its data has a fault. */
  settle(listing: Listing | undefined): void {
    const current = new Set(listing?.tasks.map(keyOf));
    if (listing) this.#failures = new Map(this.#failures.entries().filter(([key]) => current.has(key)));
    this.#shown = listing ? [...new Set(this.#failures.values())].slice(0, 10).join("\n") : this.#dataFailure;
    this.#build++;
    for (const socket of this.#sockets) attempt(() => socket.send(`${this.#build}`));
  }

  /** With `isPrivate`, another site must not read this one by pointing a name of its own at the loopback address. */
  async respond(request: Request, isPrivate: boolean, next: () => Promise<Response>): Promise<Response> {
    const url = attempt(() => new URL(request.url));
    const host = request.headers.get("host")?.replace(/:\d*$/, "") ?? url?.hostname ?? "";
    if (isPrivate && !isLoopback(host)) return plainResponse(403);
    if (url?.pathname === OWN_PATH) return this.#respondToScript(request);

    const method = request.method === "GET" ? "GET" : "POST";
    const tag = `<script src="${OWN_PATH}?build=${this.#build}&method=${method}"></script>`;
    const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" };
    const acceptsHtml = request.headers.get("accept")?.includes("text/html");
    const mayBePage = acceptsHtml || !/\.(?!html?$|cgi$)\w+$/.test(url?.pathname ?? "");
    if (this.#shown && mayBePage) return new Response(failurePage(this.#shown) + tag, { status: 500, headers });

    const response = await next();
    // The page that is missing or has failed may be mended by the next build.
    if (acceptsHtml && response.status >= 404 && response.headers.get("content-type") === "text/plain") {
      return new Response(`<!doctype html><pre>${escaped(await response.text())}</pre>${tag}`, {
        status: response.status,
        headers,
      });
    }
    const isWhole = response.body !== null && response.status !== 206 && !response.headers.has("content-encoding");
    if (!isWhole || !/^text\/html\b/i.test(response.headers.get("content-type") ?? "")) return response;
    for (const name of ["etag", "content-length", "accept-ranges"]) response.headers.delete(name);
    response.headers.set("cache-control", "no-store");
    return new Response(withTag(await response.bytes(), tag) as BodyInit, response);
  }

  close(): void {
    for (const socket of this.#sockets) attempt(() => socket.close());
  }

  #respondToScript(request: Request): Response {
    if (!request.headers.has("upgrade")) {
      return new Response(SCRIPT, { headers: { "content-type": "text/javascript" } });
    }
    const upgraded = this.#sockets.size < MOST_SOCKETS ? attempt(() => Deno.upgradeWebSocket(request)) : undefined;
    if (!upgraded) return plainResponse(400);
    const { socket, response } = upgraded;
    this.#sockets.add(socket);
    socket.onopen = (): void => socket.send(`${this.#build}`);
    socket.onclose = (): void => void this.#sockets.delete(socket);
    return response;
  }
}

function keyOf({ source, output }: Task): string {
  return `${source}\0${output}`;
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (char) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[char]!);
}

function failurePage(message: string): string {
  return `<!doctype html>
<title>The build has failed</title>
<body style="font-family: sans-serif; margin: 2rem">
<h1>The build has failed</h1>
<pre style="padding: 1rem; border-left: 4px solid #c00; background: #fee; white-space: pre-wrap">${
    escaped(message)
  }</pre>
<p>This page reloads when you have mended it.</p>
`;
}

/** Puts the tag before the last `</body>`, or else at the end. The page may be in any encoding that extends ASCII. */
function withTag(page: Uint8Array, tag: string): Uint8Array {
  const found = new TextDecoder("latin1").decode(page).toLowerCase().lastIndexOf("</body>");
  const at = found < 0 ? page.length : found;
  return concat([page.subarray(0, at), encode(tag), page.subarray(at)]);
}
