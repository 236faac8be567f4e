/** Finds and parses all that a template includes: each file once, so the limits are known before any expansion. */

import { attempt } from "../error.ts";
import { mayRead, MissingGrant, realPath } from "../grants.ts";
import { INCLUDE_DEPTH, TEMPLATE_SIZE } from "../limits.ts";
import { basename, dirname, join } from "../paths.ts";
import type { Include, Node } from "../syntax/nodes.ts";
import { type ParseRules, parseSource } from "../syntax/parse.ts";
import { CR, detailsAt, errorAt, LF, type Source } from "../syntax/source.ts";
import { openSource, SETTLING_MS, stampOf, withoutBom } from "./read.ts";

const LARGEST_CACHED = 2 ** 16;

/** One parsed file. */
export interface Unit {
  nodes: Node[];
  includes: Map<Include, Unit>;
  /** With its includes expanded: its bytes, its lines at most, and how deep they nest below it. */
  size: number;
  lines: number;
  depth: number;
}

/** Small includes that have been read, by path, for many templates to share. */
export type IncludeCache = Map<string, { stamp: string; source: Source }>;

export interface IncludeOptions {
  cache?: IncludeCache;
  includeDirs?: readonly string[];
  /** Relative paths start here. */
  cwd?: string;
  /** Told of each path before it is looked at, whether or not a file is there. */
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
    const unit: Unit = { nodes, includes: new Map(), size: source.size, lines: last?.line ?? 0, depth: 0 };
    if (last?.kind === "text" && chain.length > 1) {
      for (let at = last.start; at < last.end; at = source.indexOf(LF, at) + 1) unit.lines++;
    }
    const byPath = new Map<string, Unit>();
    for (const node of nodes) {
      if (node.kind !== "include") continue;
      const included = byPath.get(node.path) ?? this.#include(node, folder, chain);
      byPath.set(node.path, included);
      unit.includes.set(node, included);
      unit.size += included.size + (node.indent ? included.lines * (node.indent.end - node.indent.start) : 0);
      unit.lines += included.lines;
      unit.depth = Math.max(unit.depth, included.depth + 1);
      if (unit.size > TEMPLATE_SIZE.most) throw errorAt(node, `this include goes over ${TEMPLATE_SIZE.name}`);
    }
    this.units.push(unit);
    return unit;
  }

  #include(node: Include, folder: string, outer: Link[]): Unit {
    const { path, info } = this.#find(node, folder, outer);
    const key = this.#keyOf(path);
    if (outer.some((link) => link.key === key)) {
      throw errorAt(node, `these includes form a cycle: ${trail(outer, node)} -> ${path}`);
    }
    const known = this.#known.get(key);
    if (outer.length + (known?.depth ?? 0) > INCLUDE_DEPTH.most) {
      throw errorAt(node, `this include goes over ${INCLUDE_DEPTH.name}`);
    }
    if (known) return known;

    const file = this.#open(path, info);
    const source = this.#rules.dialect.cleans ? withoutBom(file) : file;
    const nodes = parseSource(source, this.#rules);
    if (this.#rules.dialect.inlineIncludes) dropLastBreak(nodes);
    const unit = this.#link(source, nodes, dirname(path), [...outer, { key, from: node }]);
    this.#known.set(key, unit);
    return unit;
  }

  #open(path: string, info: Deno.FileInfo): Source {
    const { cache } = this.#options;
    const cached = cache?.get(path);
    if (cached?.stamp === stampOf(info)) return cached.source;
    const source = openSource(this.#located(path), path, TEMPLATE_SIZE);
    this.#opened.push(source);
    const settled = Date.now() - (info.ctime?.getTime() ?? Infinity) > SETTLING_MS;
    if (settled && info.isFile && info.size > 0 && source.size <= LARGEST_CACHED) {
      cache?.set(path, { stamp: stampOf(info), source });
    }
    return source;
  }

  #find(node: Include, folder: string, chain: Link[]): { path: string; info: Deno.FileInfo } {
    const paths = new Set([folder, ...this.#options.includeDirs ?? []].map((dir) => join(dir, node.path)));
    for (const path of paths) {
      const located = this.#located(path);
      this.#options.onInput?.(located);
      if (!mayRead(located)) throw new MissingGrant(`read ${path}`, [{ name: "read" }], detailsAt(node));
      const info = attempt(() => Deno.statSync(located));
      if (info && !info.isDirectory) return { path, info };
    }
    const through = chain.length > 1 ? `, included through ${trail(chain, node)}` : "";
    throw errorAt(node, `cannot find ${node.path}${through}`, {
      hint: `there is no file ${[...paths].join(" or ")}; -I DIR adds a folder to search`,
    });
  }

  #located(path: string): string {
    return join(this.#options.cwd ?? ".", path);
  }

  /** Only the folder is resolved: a symlink to a file has its includes beside the link. */
  #keyOf(path: string): string {
    const folder = dirname(this.#located(path));
    if (!this.#folders.has(folder)) this.#folders.set(folder, realPath(folder) ?? folder);
    return `${this.#folders.get(folder)}/${basename(path)}`;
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
