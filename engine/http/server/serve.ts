/** `--serve`: builds a folder, and answers requests for its files and its pages until tpl is stopped. */

import { buildAll, prunerFor, requireGrants } from "../../outputs/build.ts";
import { loadVariables } from "../../outputs/command_data.ts";
import { listingOf } from "../../outputs/plan/listing.ts";
import type { Reporter } from "../../outputs/task.ts";
import type { CommandRequest } from "../../outputs/request.ts";
import { Pages } from "../../outputs/templates.ts";
import { watch } from "../../outputs/watch/watch.ts";
import { onSignals, unlessAborted, within } from "../../run/stop.ts";
import type { Address } from "../../syntax/settings.ts";
import { attempt, fileError, STATUS, TemplateError } from "../../system/error.ts";
import { granted, MissingGrant, withGrants } from "../../system/grants.ts";
import { printError } from "../../system/stdio.ts";
import { plainResponse } from "../refusal.ts";
import { fileResponse } from "./files.ts";
import { Gateway } from "./gateway.ts";
import { isLoopback, Preview } from "./preview.ts";
import { Site } from "./site.ts";

/** How long running requests may take once tpl has been told to stop. */
const GRACE_MS = 3000;

type Handler = (request: Request, peer: Deno.NetAddr) => Promise<Response>;

/** Gives a status only if the first build fails. Otherwise it throws once tpl is stopped. */
export async function serve(request: CommandRequest, address: Address, reporter: Reporter): Promise<number> {
  await requireGrants(request);
  await withGrants(request.mayPrompt, () => requireNet(address));
  const gateway = new Gateway(request, (error) => reporter.fail?.(error));
  const preview = request.watch ? new Preview() : undefined;
  let site = new Site(request, undefined);
  let watching: Promise<never> | undefined;
  const failed = new AbortController();

  if (preview) {
    const first = Promise.withResolvers<void>();
    watching = watch(request, preview.recording(reporter), AbortSignal.any([onSignals(), failed.signal]), (listing) => {
      if (listing) site = new Site(request, listing);
      preview.settle(listing);
      first.resolve();
    });
    await Promise.race([first.promise, watching]);
  } else {
    const data = await loadVariables(request, { onInput: () => {}, onDependency: () => {} });
    const pages = new Pages(request, false);
    const listing = await listingOf(request, data, pages);
    const pruner = await prunerFor(request, listing);
    if (await buildAll(request, pages, { listing, pruner, signal: onSignals() }, reporter) !== 0) return STATUS.failed;
    site = new Site(request, listing);
  }

  const plain: Handler = (visit, peer) => respond(visit, peer, site, gateway);
  let server: Deno.HttpServer<Deno.NetAddr> | undefined;
  try {
    server = listen(
      address,
      preview ? (visit, peer) => preview.respond(visit, isLoopback(address.host), () => plain(visit, peer)) : plain,
      reporter,
    );
    gateway.address = server.addr;
    printError(`tpl: serving http://${address.host}:${server.addr.port}/\n`);
    await unlessAborted(watching ?? server.finished, onSignals());
    return 0;
  } finally {
    failed.abort();
    preview?.close();
    if (server) await within(server.shutdown(), GRACE_MS);
    await Promise.allSettled([gateway.close(), watching]);
  }
}

function requireNet({ host, port }: Address): void {
  const need = { name: "net", host: `${host}:${port}` } as const;
  if (granted(need)) return;
  if (!Deno.build.standalone) throw new MissingGrant(`listen on ${need.host}`, [need]);
  const hint = "give 127.0.0.1, localhost or [::1] for this machine alone, or 0.0.0.0 for every address";
  throw new TemplateError(`this build of tpl may not listen on ${host}`, { hint, status: STATUS.notAllowed });
}

function listen({ host, port }: Address, handle: Handler, reporter: Reporter): Deno.HttpServer<Deno.NetAddr> {
  function onError(error: unknown): Response {
    reporter.fail?.(error);
    return plainResponse(500);
  }
  try {
    const options = { hostname: host.replace(/^\[|\]$/g, ""), port, onListen: () => {}, onError };
    return Deno.serve(options, (request, { remoteAddr }) => handle(request, remoteAddr));
  } catch (error) {
    throw fileError(`listen on ${host}:${port}`, error);
  }
}

async function respond(request: Request, peer: Deno.NetAddr, site: Site, gateway: Gateway): Promise<Response> {
  const url = attempt(() => new URL(request.url));
  const names = attempt(() => url?.pathname.split("/").slice(1).map(decodeURIComponent));
  if (!url || !names) return plainResponse(400);
  const found = await site.find(names);
  if (found?.kind === "page") return await gateway.respond(request, url, peer, found, site);
  if (found && request.method !== "GET" && request.method !== "HEAD") return plainResponse(405, { allow: "GET, HEAD" });
  if (found?.kind === "folder") {
    return new Response(null, { status: 301, headers: { location: found.path + url.search } });
  }
  if (found) return fileResponse(request, found.path, found.name);

  const fallback = await site.find(["404.html"]);
  if (fallback?.kind !== "file" && fallback?.kind !== "page") return plainResponse(404);
  const { status, body, headers } = fallback.kind === "page"
    ? await gateway.respond(request, url, peer, fallback, site)
    : fileResponse(new Request(url), fallback.path, fallback.name);
  headers.delete("etag");
  return new Response(body, { status: status === 200 ? 404 : status, headers });
}
