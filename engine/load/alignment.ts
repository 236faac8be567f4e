/** How far the later lines of a value are indented: by its filters, by its include, and by what stands before it. */

import { isBlank, LF } from "../syntax/source.ts";
import type { Code, Filter, Span, Value } from "../syntax/nodes.ts";
import type { Template } from "./template.ts";

/**
 * What the grammar of its language makes of a code tag.
 *
 * - `edge`: it opens or closes a construct that other tags are part of, as `if x; then` and `done` do.
 * - `branch`: it ends one branch of such a construct and starts the next, as `else` does.
 * - `silent`: it is complete, and holds only statements that write nothing, such as assignments and definitions.
 * - `text`: it is complete, and holds a command or a call.
 */
export type TagKind = "edge" | "branch" | "silent" | "text";

const DASH = 0x2d;
/** After any other filter or escape, the lines of a document are the inside of one string. */
const KEEPS_LINES = ["indent", "html", "latex", "none"];

/** Is shown each node of a template in turn. */
export class Alignment {
  /** While the current line holds only blanks and dashes: those, with a space for each dash. */
  lead: string | undefined = "";
  #template: Template;
  #tagKind: (code: string) => TagKind;
  #hasYaml: boolean;
  /** The latest tag after which a branch may start, and the lead there. */
  #fork: { tag: Code; lead: string | undefined } | undefined;

  constructor(template: Template, tagKind: (code: string) => TagKind) {
    this.#template = template;
    this.#tagKind = tagKind;
    this.#hasYaml = template.active.some((node) => node.kind === "value" && node.filters[0]?.name === "toyaml");
  }

  passText({ source, start, end }: Span): void {
    if (!this.#hasYaml) return;
    let from = end;
    while (from > start && (isBlank(source.at(from - 1)) || source.at(from - 1) === DASH)) from--;
    const tail = source.text(from, end).replaceAll("-", " ");
    if (from > start) this.lead = source.at(from - 1) === LF ? tail : undefined;
    else if (this.lead !== undefined) this.lead += tail;
  }

  passCode(tag: Code): void {
    if (!this.#hasYaml) return;
    const kind = this.#tagKind(tag.code);
    const fork = this.#fork;
    // In `<$ if … $>- <$ else $>  <$ fi $>`, only one of the two texts is written.
    if (kind === "branch" && fork?.tag.source === tag.source && fork.tag.line === tag.line) this.lead = fork.lead;
    if (kind === "edge" || kind === "branch") this.#fork = { tag, lead: this.lead };
    if (kind === "text") this.lead = undefined;
    if (tag.joins) this.lead ??= "";
  }

  /** The value, with the blanks that its filters need here. `indent` is that of the includes around it. */
  placed(node: Value, indent: Span[]): Value {
    const { lead } = this;
    this.lead = undefined;
    const first = node.filters.findIndex(indents);
    if (first < 0) return node;
    const outer = indent.map(({ source, start, end }) => source.text(start, end)).join("");
    if (lead !== undefined && outer + lead !== "" && this.#writesYamlLines(node)) {
      const others = node.filters.slice(1).filter(({ name }) => name !== "indent");
      return { ...node, filters: [{ name: "toyaml", blanks: outer + lead }, ...others] };
    }
    const filter = node.filters[first];
    return { ...node, filters: node.filters.with(first, { ...filter, blanks: outer + filter.blanks }) };
  }

  #writesYamlLines({ filters: [first, ...later], raw }: Value): boolean {
    const steps = [...later.map(({ name }) => name), raw ? "none" : this.#template.escape];
    return first.name === "toyaml" && steps.every((name) => KEEPS_LINES.includes(name));
  }
}

/** After another filter, `toyaml` is given one string, and writes one line. */
function indents({ name }: Filter, index: number): boolean {
  return name === "indent" || (name === "toyaml" && index === 0);
}
