/** tpl's own exit statuses. */
export const STATUS = {
  failed: 1,
  usage: 2,
  timeout: 124,
  notAllowed: 126,
  notInstalled: 127,
  interrupted: 130,
  closedPipe: 141,
} as const;

/** What is known about a failure. */
export interface ErrorDetails {
  /** The template, include or data file at fault. */
  file?: string;
  /** The line in that file, from 1. */
  line?: number;
  /** The column in that line, in characters, from 1. */
  column?: number;
  /** The source line, and below it a caret. */
  excerpt?: string;
  /** How to put it right. */
  hint?: string;
  /** The status that the command ends with. The default is 1. */
  status?: number;
  /** What the template's processes wrote to standard error. */
  stderr?: string;
  /** The error, or the abort reason, behind this one. */
  cause?: unknown;
}

/**
 * A template could not be read, was refused, or failed as it ran.
 *
 * @example
 * ```ts
 * import { render, TemplateError } from "@x/tpl";
 * import { assertEquals, assertRejects } from "@std/assert";
 *
 * const error = await assertRejects(() => render("under <$5", { filename: "ad.sc" }), TemplateError);
 * assertEquals([error.file, error.line, error.column, error.status], ["ad.sc", 1, 7, 1]);
 * ```
 */
export class TemplateError extends Error {
  /** Always `"TemplateError"`. */
  override readonly name: string = "TemplateError";
  /** The template, include or data file at fault. */
  readonly file: string | undefined;
  /** The line in that file, from 1. */
  readonly line: number | undefined;
  /** The column in that line, in characters, from 1. */
  readonly column: number | undefined;
  /** The source line, and below it a caret. */
  readonly excerpt: string | undefined;
  /** How to put it right. */
  readonly hint: string | undefined;
  /** The status that the command would end with. */
  readonly status: number;
  /** What the template's processes wrote to standard error: at most the last MiB. */
  readonly stderr: string;

  /** The message is `file:line:column: reason`, with as much of the position as is known. */
  constructor(reason: string, details: ErrorDetails = {}) {
    super(positionOf(details) + reason, "cause" in details ? { cause: details.cause } : undefined);
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.excerpt = details.excerpt;
    this.hint = details.hint;
    this.status = details.status ?? STATUS.failed;
    this.stderr = details.stderr ?? "";
  }
}

/** How a message starts: `file:line:column: `, with as much of that as is known. */
export function positionOf({ file, line, column }: Pick<ErrorDetails, "file" | "line" | "column">): string {
  const position = [file, line, column].filter((part) => part !== undefined).join(":");
  return position && `${position}: `;
}

/** The lines that show an error to a person. */
export function errorText(error: unknown): string {
  if (!(error instanceof TemplateError)) return `tpl: ${error instanceof Error ? error.message : error}\n`;
  const excerpt = error.excerpt?.split("\n").map((line) => `    ${line}\n`).join("") ?? "";
  return `tpl: ${error.message}\n${excerpt}${error.hint ? `  ${error.hint}\n` : ""}`;
}

/** A caller's mistake: a bad option or argument. */
export function usageError(reason: string, hint?: string): TemplateError {
  return new TemplateError(reason, { status: STATUS.usage, hint });
}

/** The system's words for a failure, without the call and the path that Deno adds. */
function systemReason(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const reason = /([^:]*?) \(os error \d+\)/.exec(message)?.[1].trim() ?? message;
  return reason.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

/** Says that `action` failed on a file. An error that is already tpl's own is kept. */
export function fileError(action: string, error: unknown, file?: string): TemplateError {
  if (error instanceof TemplateError) return error;
  return new TemplateError(`cannot ${action}: ${systemReason(error)}`, { file, cause: error });
}

/** The result of `work`. Its failure is thrown as that of `action` on a file. */
export function onFile<T>(action: string, file: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(action, error, file);
  }
}

/** The result of `action`, or nothing if it throws: for questions to the system where a failure means no. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
