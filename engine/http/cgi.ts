/** `--cgi`: the request comes from this process's environment and standard input, and the page goes to its output. */

import { openSource } from "../load/read.ts";
import { blocksOf, type Template } from "../load/template.ts";
import type { BuildRequest, LoadedData } from "../outputs/request.ts";
import { Interrupted, onSignals, unlessAborted, withTimeout } from "../run/stop.ts";
import { shellOutput } from "../run/spawn.ts";
import { attempt, usageError } from "../system/error.ts";
import { infoOf } from "../system/files.ts";
import { environment } from "../system/grants.ts";
import { TEMPLATE_SIZE } from "../system/limits.ts";
import { print, relay, send } from "../system/stdio.ts";
import { encode } from "../system/text.ts";
import { runPage } from "./page.ts";
import type { PageOutput } from "./page_output.ts";
import { Refusal } from "./refusal.ts";
import { readSubmission } from "./request/request.ts";

const FAILED = "500 Internal Server Error";
/** The answer to HEAD is the headers that GET would get, with no body. */
const IS_HEAD = environment("REQUEST_METHOD") === "HEAD";
const VARIABLES = [
  "QUERY_STRING",
  "HTTP_COOKIE",
  "CONTENT_LENGTH",
  "CONTENT_TYPE",
  "REQUEST_METHOD",
  "HTTP_TRANSFER_ENCODING",
  "REDIRECT_REQUEST_METHOD",
  "SERVER_SOFTWARE",
];

/** Gives 0, or throws once the visitor has been told that there is no page. */
export async function answerRequest(request: BuildRequest, template: Template, data: LoadedData): Promise<number> {
  let output: PageOutput | undefined;
  try {
    if (template.each) throw usageError("--each and --cgi cannot go together");
    const variables = Object.fromEntries(await Promise.all(VARIABLES.map(variable)));
    const submission = await readSubmission({ variables, readBody }, template.language === "shell");
    const env = { ...environment("REQUEST_METHOD") === undefined && { REQUEST_METHOD: "GET" }, ...request.env };
    const args = argumentsFor(template, request.args, variables.QUERY_STRING);
    const page = { template, variables: data.variables, settings: { ...request, env, args } };
    output = await withTimeout(request.timeout, template.source.name, onSignals(), (signal) => {
      return runPage(page, submission, { stdin: "inherit", stderr: relay, signal });
    });
    const sink = (bytes: Uint8Array): Promise<void> => unlessAborted(send(bytes), onSignals());
    const { text, isEnded } = output.headers();
    await (IS_HEAD && isEnded ? sink(encode(text)) : output.sendTo(sink));
    return 0;
  } catch (error) {
    if (!output && !(error instanceof Interrupted)) sendFailure(error instanceof Refusal ? error.answer : FAILED);
    throw error;
  } finally {
    output?.close();
  }
}

/** For a page or data that cannot even be loaded. */
export function failIfCgi({ settings, sources: [path] }: BuildRequest): void {
  using source = infoOf(path)?.isFile ? attempt(() => openSource(path, path, TEMPLATE_SIZE)) : undefined;
  const start = source?.text(0, Math.min(source.size, 4096)) ?? "";
  if (settings.cgi || /^\ufeff?#!.*\btpl\b.*[ \t]--cgi(?!\S)/.test(start)) sendFailure(FAILED);
}

/**
 * Apache passes the words of a query without `=` as arguments. Tags only see them, but a block's command would take them
 * for its options or files, and an esh template for variables.
 */
function argumentsFor(template: Template, args: readonly string[], query: string): readonly string[] {
  const mayBeQuery = query !== "" && !query.includes("=");
  const obeysThem = template.syntax === "esh" || blocksOf(template).some(({ command }) => command);
  return mayBeQuery && obeysThem ? [] : args;
}

function sendFailure(status: string): void {
  const body = IS_HEAD ? "" : `${status}\n`;
  attempt(() => print(`Status: ${status}\r\nContent-Type: text/plain\r\n\r\n${body}`));
}

/** Deno cannot read a variable that is not UTF-8, but a shell can. */
async function variable(name: string): Promise<[name: string, value: string]> {
  try {
    return [name, Deno.env.get(name) ?? ""];
  } catch (error) {
    if (!(error instanceof Deno.errors.InvalidData)) throw error;
    return [name, await shellOutput(`printf %s "$${name}"`, [])];
  }
}

async function readBody(most: number): Promise<Uint8Array> {
  const [{ ByteSliceStream }, { toArrayBuffer }] = await Promise.all([
    import("jsr:@std/streams@1.1.2/byte-slice-stream"),
    import("jsr:@std/streams@1.1.2/to-array-buffer"),
  ]);
  const slice = Deno.stdin.readable.pipeThrough(new ByteSliceStream(0, most - 1), { preventCancel: true });
  return new Uint8Array(await toArrayBuffer(slice));
}
