/** Removes TypeScript's types, and finds syntax errors. Every line keeps its number. */

import { significant } from "../../syntax/tokens.ts";
import { tokenize } from "./tokenizer.ts";

export interface SyntaxFault {
  message: string;
  line: number;
}

export type Stripped = { code: string } | { fault: SyntaxFault };

const AsyncFunction = (async () => {}).constructor as new (body: string) => unknown;
const OPENING = "async function body() {";

/** Why V8 does not take `body` for that of a strict async function. Nothing is run. */
function messageOn(body: string): string | undefined {
  try {
    return void new AsyncFunction(`"use strict";${body}`);
  } catch (error) {
    return (error as Error).message;
  }
}

/** V8 does not say where it has stopped. That is the first line at which the code so far has the same fault. */
function faultIn(body: string): SyntaxFault | undefined {
  const message = messageOn(body);
  if (message === undefined) return undefined;
  const lines = body.split("\n");
  let [low, high] = [1, lines.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (messageOn(lines.slice(0, middle).join("\n")) === message) high = middle;
    else low = middle + 1;
  }
  return { message, line: low };
}

/** `first<Item>(items)` is JavaScript too, where it compares three values. */
export function mayHaveTypeArguments(code: string): boolean {
  const tokens = tokenize(code).filter(({ kind }) => kind !== "comment");
  const closes = tokens.some(({ text }, at) => /^>+$/.test(text) && /^[(`\n]/.test(tokens[at + 1]?.text ?? "\n"));
  return closes && significant(tokens).some(({ text }) => text.startsWith("<"));
}

/** The library takes as long to load as a small template takes to run, so plain JavaScript does without it. */
export async function strippedBody(body: string, isAmbiguous: boolean): Promise<Stripped> {
  if (!isAmbiguous && messageOn(body) === undefined) return { code: body };
  const stripped = await strippedModule(`${OPENING}${body}\n}`);
  if ("fault" in stripped) return stripped;
  const code = stripped.code.slice(OPENING.length, stripped.code.lastIndexOf("\n"));
  const fault = faultIn(code);
  return fault ? { fault } : { code };
}

export async function strippedModule(source: string): Promise<Stripped> {
  const { transform } = await import("npm:sucrase@3.35.1");
  try {
    return transform(source, { transforms: ["typescript"], disableESTransforms: true });
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number } };
    return { fault: { message: message.replace(/ \(\d+:\d+\)$/, ""), line: loc?.line ?? 1 } };
  }
}
