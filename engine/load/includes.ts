/** Finds and parses all that a template includes: each file once, so the limits are known before any expansion. */

import { remembered } from "../system/cache.ts";
import { fileError } from "../system/error.ts";
import { infoOf, realPath } from "../system/files.ts";
import { isPattern } from "../system/glob.ts";
import { mayRead, MissingGrant } from "../system/grants.ts";
import { INCLUDE_DEPTH, TEMPLATE_SIZE } from "../system/limits.ts";
import { basename, dirname, join } from "../system/paths.ts";
import type { Include, Node, Value } from "../syntax/nodes.ts";
import { type ParseRules, parseSource } from "../syntax/parse.ts";
import { CR, detailsAt, errorAt, LF, type Source, warningAt } from "../syntax/source.ts";
import type { TemplateWarning } from "../system/warning.ts";
import { choiceIn, matchesOf } from "./patterns.ts";
import { openSource, SETTLING_MS, stampOf, withoutBom } from "./read.ts";

const LARGEST_CACHED = 2 ** 16;

/** One parsed file. */
export interface Unit {
  source: Source;
  nodes: Node[];
  includes: Map<Include, Included>;
  /** With its includes expanded: its bytes, its lines at most, and how deep they nest below it. */
  size: number;
  lines: number;
  depth: number;
}

/** What one tag includes: all of the units, or the one that a value chooses. */
export interface Included {
  units: Unit[];
  chooser?: Value;
}

/** Small includes that have been read, by path, for many templates to share. */
export type IncludeCache = Map<string, { stamp: string; source: Source }>;

export interface IncludeOptions {
  cache?: IncludeCache;
  includeDirs?: readonly string[];
  /** Relative paths start here. */
  cwd?: string;
  /** Told of each file and folder before it is looked at, whether or not it is there. */
  onInput?: (path: string) => void;
}

/** One step in a chain of includes. */
interface Link {
  key: string;
  from: Include | undefined;
}

export class IncludeLoader {
  /** Every file, the including ones last. */
  readonly units: Unit[] = [];
  readonly warnings: TemplateWarning[] = [];
  #rules: ParseRules;
  #options: IncludeOptions;
  #opened: Source[];
  #known = new Map<string, Unit>();
  #folders = new Map<string, string>();

  /** Each file that it opens is added to `opened`, for the caller to close. */
  constructor(rules: ParseRules, options: IncludeOptions, opened: Source[]) {
    this.#rules = rules;
    this.#options = options;
    this.#opened = opened;
  }

  /** Loads a template whose file, if it has one, is `path`. */
  load(source: Source, path: string | undefined): Unit {
    const nodes = parseSource(source, this.#rules);
    const includes = nodes.some((node) => node.kind === "include");
    const key = includes && path !== undefined ? this.#keyOf(path) : "";
    return this.#link(source, nodes, dirname(path ?? ""), [{ key, from: undefined }]);
  }

  #link(source: Source, nodes: Node[], folder: string, chain: Link[]): Unit {
    const last = nodes.at(-1);
    const unit: Unit = { source, nodes, includes: new Map(), size: source.size, lines: last?.line ?? 0, depth: 0 };
    if (last?.kind === "text" && chain.length > 1) {
      for (let at = last.start; at < last.end; at = source.indexOf(LF, at) + 1) unit.lines++;
    }
    const repeated = new Map<string, Included>();
    for (const node of nodes) {
      if (node.kind !== "include") continue;
      const spelling = `${node.verbatim} ${node.path}`;
      const included = repeated.get(spelling) ?? this.#resolve(node, folder, chain);
      if (!included.chooser) repeated.set(spelling, included);
      unit.includes.set(node, included);
      for (const { size, lines, depth } of included.units) {
        unit.size += size + (node.indent ? lines * (node.indent.end - node.indent.start) : 0);
        unit.lines += lines;
        unit.depth = Math.max(unit.depth, depth + 1);
      }
      if (unit.size > TEMPLATE_SIZE.most) throw errorAt(node, `this include goes over ${TEMPLATE_SIZE.name}`);
    }
    this.units.push(unit);
    return unit;
  }

  #resolve(node: Include, folder: string, chain: Link[]): Included {
    const folders = [...new Set([folder, ...this.#options.includeDirs ?? []])];
    const paths = new Set(folders.map((dir) => join(dir, node.path)));
    for (const path of paths) {
      const info = this.#look(node, path);
      if (info && !info.isDirectory) return { units: [this.#include(node, path, info, chain)] };
    }

    const choice = choiceIn(node.path);
    if (!this.#rules.dialect.extended || !(choice || isPattern(node.path))) {
      const through = chain.length > 1 ? `, included through ${trail(chain, node)}` : "";
      throw errorAt(node, `cannot find ${node.path}${through}`, {
        hint: `there is no file ${[...paths].join(" or ")}; -I DIR adds a folder to search`,
      });
    }
    const matches = this.#match(node, choice?.pattern ?? node.path, folders, chain);
    const units = matches.map(([, path]) => this.#include(node, path, this.#look(node, path)!, chain));
    const variable = units.length === 0 && /\$\w+/.exec(choice?.pattern ?? node.path)?.[0];
    if (variable) {
      const hint = `a path is not expanded; to let a value choose one file, write it in braces: {${variable}}`;
      this.warnings.push(warningAt(node, `no file matches ${node.path}, in which ${variable} is plain text`, hint));
    }
    if (!choice) return { units };
    const { source, start, line } = node;
    const choices = matches.map(([name]) => name.slice(choice.before.length, name.length - choice.after.length));
    const filters = [{ name: "choose", blanks: "", choices, pattern: `${choice.before}*${choice.after}` }];
    return { units, chooser: { kind: "value", source, start, line, code: choice.code, raw: true, filters } };
  }

  /** The name and path of each match but the including file, in order. Of one name in two folders, the first counts. */
  #match(node: Include, pattern: string, folders: string[], chain: Link[]): [string, string][] {
    const matches = new Map<string, string>();
    for (const folder of folders) {
      try {
        for (const name of matchesOf(this.#located(folder), pattern, (path) => this.#announce(node, path))) {
          if (!matches.has(name)) matches.set(name, join(folder, name));
        }
      } catch (error) {
        throw error instanceof MissingGrant ? error : errorAt(node, fileError(`list ${node.path}`, error).message);
      }
    }
    const others = [...matches].filter(([, path]) => this.#keyOf(path) !== chain.at(-1)!.key);
    return others.sort(([a], [b]) => a < b ? -1 : 1);
  }

  #announce(node: Include, located: string): void {
    this.#options.onInput?.(located);
    if (!mayRead(located)) throw new MissingGrant(`read ${located}`, [{ name: "read" }], detailsAt(node));
  }

  #look(node: Include, path: string): Deno.FileInfo | undefined {
    this.#announce(node, this.#located(path));
    return infoOf(this.#located(path));
  }

  #include(node: Include, path: string, info: Deno.FileInfo, outer: Link[]): Unit {
    const key = `${node.verbatim ? "=" : ""}${this.#keyOf(path)}`;
    if (outer.some((link) => link.key === key)) {
      throw errorAt(node, `these includes form a cycle: ${trail(outer, node)} -> ${path}`);
    }
    const known = this.#known.get(key);
    if (outer.length + (known?.depth ?? 0) > INCLUDE_DEPTH.most) {
      throw errorAt(node, `this include goes over ${INCLUDE_DEPTH.name}`);
    }
    if (known) return known;

    const file = this.#open(path, info);
    const source = this.#rules.dialect.cleans && !node.verbatim ? withoutBom(file) : file;
    const whole: Node[] = source.size > 0 ? [{ kind: "text", source, start: 0, line: 1, end: source.size }] : [];
    const nodes = node.verbatim ? whole : parseSource(source, this.#rules);
    if (this.#rules.dialect.inlineIncludes) dropLastBreak(nodes);
    const unit = this.#link(source, nodes, dirname(path), [...outer, { key, from: node }]);
    this.#known.set(key, unit);
    return unit;
  }

  #open(path: string, info: Deno.FileInfo | undefined): Source {
    const { cache } = this.#options;
    const cached = cache?.get(path);
    if (info && cached?.stamp === stampOf(info)) return cached.source;
    const source = openSource(this.#located(path), path, TEMPLATE_SIZE);
    this.#opened.push(source);
    const settled = Date.now() - (info?.ctime?.getTime() ?? Infinity) > SETTLING_MS;
    if (settled && info?.isFile && info.size > 0 && source.size <= LARGEST_CACHED) {
      cache?.set(path, { stamp: stampOf(info), source });
    }
    return source;
  }

  #located(path: string): string {
    return join(this.#options.cwd ?? ".", path);
  }

  /** Only the folder is resolved: a symlink to a file has its includes beside the link. */
  #keyOf(path: string): string {
    const folder = dirname(this.#located(path));
    return `${remembered(this.#folders, folder, () => realPath(folder) ?? folder)}/${basename(path)}`;
  }
}

function trail(chain: Link[], last: Include): string {
  return [...chain.flatMap((link) => link.from ?? []), last].map((node) => `${node.source.name}:${node.line}`)
    .join(" -> ");
}

function dropLastBreak(nodes: Node[]): void {
  const last = nodes.at(-1);
  if (last?.kind !== "text" || last.source.at(last.end - 1) !== LF) return;
  last.end -= last.source.at(last.end - 2) === CR ? 2 : 1;
}
