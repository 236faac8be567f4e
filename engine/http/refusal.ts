/** A request that gets an error status in place of the page. */

import { TemplateError } from "../system/error.ts";

const STATUS_WORDS = {
  400: "Bad Request",
  411: "Length Required",
  413: "Content Too Large",
  415: "Unsupported Media Type",
};
const LONGEST_SHOWN = 60;

/** The request is at fault, not the page. */
export class Refusal extends TemplateError {
  /** The HTTP status, with its words. */
  readonly answer: string;

  constructor(status: keyof typeof STATUS_WORDS, reason: string) {
    super(`the request is refused: ${reason}`);
    this.answer = `${status} ${STATUS_WORDS[status]}`;
  }
}

/** A text that a visitor may have chosen, made fit for the server's log: short, in quotes, and with no controls. */
export function quotedForLog(text: string): string {
  const short = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
  return `"${short.toWellFormed().replace(/[\p{Cc}\p{Cf}]/gu, "?")}"`;
}
