/** Which files of a source folder are built: `--exclude`, `--keep`, and the names that are passed over anyway. */

import { globRegExp } from "../system/glob.ts";
import { basename } from "../system/paths.ts";

/** "search" is for a folder that is passed over, but for what `--keep` names in it. */
export type Verdict = "take" | "search" | "skip";

/** A file or folder in a source. */
export interface Entry {
  /** Its path within the source. */
  inner: string;
  /** Its path as the source is spelt. */
  path: string;
  isFolder(): boolean;
}

type Test = (entry: Entry) => boolean;

function partsOf(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

function testOf(glob: string): Test {
  const pattern = globRegExp(partsOf(glob).join("/"));
  const isPath = glob.replace(/\/+$/, "").includes("/");
  return ({ inner, path, isFolder }) =>
    (isPath ? pattern.test(inner) || pattern.test(partsOf(path).join("/")) : pattern.test(basename(inner))) &&
    (!glob.endsWith("/") || isFolder());
}

export class Selection {
  #exclude: Test[];
  #keep: Test[];
  /** The folders on the way to what is kept. */
  #ways: Test[];

  constructor(exclude: readonly string[], keep: readonly string[]) {
    this.#exclude = exclude.map(testOf);
    this.#keep = keep.map(testOf);
    this.#ways = keep.map(partsOf).flatMap((parts) => {
      const ways = parts.slice(0, -1).map((_, index) => parts.slice(0, index + 1));
      // A leading `**` would lead into every folder, `.git` too.
      return ways.filter((way) => way.some((part) => part !== "**")).map((way) => testOf(`/${way.join("/")}/`));
    });
  }

  /** `outer` is the verdict on its folder. A file that is itself a source has none. */
  verdictOn(entry: Entry, outer: Verdict | undefined): Verdict {
    const matches = (tests: Test[]): boolean => tests.some((test) => test(entry));
    if (matches(this.#keep)) return "take";
    const name = basename(entry.inner);
    const isHidden = outer !== undefined && (outer !== "take" || name.startsWith("_") || name === ".git");
    return !isHidden && !matches(this.#exclude) ? "take" : matches(this.#ways) ? "search" : "skip";
  }
}
