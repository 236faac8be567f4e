/** How an error looks. */

import { STATUS, TemplateError } from "../engine/system/error.ts";
import { Interrupted } from "../engine/run/stop.ts";
import { ClosedPipe } from "../engine/system/streams.ts";

export function statusOf(error: unknown): number {
  return error instanceof TemplateError ? error.status : STATUS.failed;
}

/** The lines to show. A signal or a closed pipe needs none: the user caused it. */
export function reportOf(error: unknown): string {
  if (error instanceof ClosedPipe || error instanceof Interrupted) return "";
  if (!(error instanceof TemplateError)) return `tpl: ${error instanceof Error ? error.message : error}\n`;
  const excerpt = error.excerpt?.split("\n").map((line) => `    ${line}\n`).join("") ?? "";
  return `tpl: ${error.message}\n${excerpt}${error.hint ? `  ${error.hint}\n` : ""}`;
}
