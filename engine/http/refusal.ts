/** A request that gets an error status in place of the page. */

import { TemplateError } from "../system/error.ts";

export const STATUS_WORDS = {
  400: "Bad Request",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  408: "Request Timeout",
  411: "Length Required",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  416: "Range Not Satisfiable",
  500: "Internal Server Error",
  503: "Service Unavailable",
} as const;
const LONGEST_SHOWN = 60;

/** The request is at fault, not the page. */
export class Refusal extends TemplateError {
  /** The HTTP status, with its words. */
  readonly answer: string;
  readonly code: keyof typeof STATUS_WORDS;

  constructor(status: keyof typeof STATUS_WORDS, reason: string) {
    super(`the request is refused: ${reason}`);
    this.code = status;
    this.answer = `${status} ${STATUS_WORDS[status]}`;
  }
}

/** A response that says no more than its status. */
export function plainResponse(status: keyof typeof STATUS_WORDS, headers: Record<string, string> = {}): Response {
  return new Response(`${status} ${STATUS_WORDS[status]}\n`, {
    status,
    headers: { "content-type": "text/plain", ...headers },
  });
}

/** A text that a visitor may have chosen, made fit for the server's log: short, in quotes, and with no controls. */
export function quotedForLog(text: string): string {
  const short = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
  return `"${short.toWellFormed().replace(/[\p{Cc}\p{Cf}]/gu, "?")}"`;
}
