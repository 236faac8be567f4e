/** Which files of a source folder are built: `--exclude`, `--keep`, and the names that are passed over anyway. */

import { globMatcher } from "../../system/glob.ts";
import { basename, partsOf } from "../../system/paths.ts";

/**
 * "keep" is for what `--keep` names, and for the files in such a folder. "search" is for a folder that is passed over,
 * but for what `--keep` names in it.
 */
export type Verdict = "take" | "keep" | "search" | "skip";

export function isBuilt(verdict: Verdict): boolean {
  return verdict === "take" || verdict === "keep";
}

/** A file or folder in a source. */
export interface Entry {
  /** Its path within the source. */
  inner: string;
  /** Its path as the source is spelt. */
  path: string;
  isFolder(): boolean;
}

type Test = (entry: Entry) => boolean;

/** What editors leave beside a file. Such a file would be copied as it is, and so publish a template's code. */
const EDITOR_FILES = [
  /~$/, // page.sc~, the backup of most editors
  /^\..+\.sw[a-p]$/, // .page.sc.swo, Vim
  /\.(?:swp|kate-swp|crswap)$/, // .page.sc.swp, Vim and nano; Kate; editors in a browser
  /^#.+#$/, // #page.sc#, Emacs
  /^\.#/, // .#page.sc, Emacs
  /^\.~lock\..+#$/, // .~lock.plots.csv#, LibreOffice
  /^~\$/, // ~$plots.xlsx, Microsoft Office
  /___jb_(?:tmp|old|bak)___$/, // page.sc___jb_tmp___, JetBrains
  /^\.goutputstream-\w+$/, // .goutputstream-4X9Z21, GNOME's editors
  /^\.subl\w+\.tmp$/, // .subl1a2.tmp, Sublime Text
  // Real files have these endings too, so they only count after a template's: page.sc.bak, page.sc.save.1.
  /.\.(?:sc|tpl|pp|tmplt|esh)\.(?:bak|orig|save(?:\.\d+)?|sw[a-p])$/,
];

/** Kubernetes keeps the real files of a mounted ConfigMap in `..data`, and puts links to them beside it. */
function isPassedOver({ inner, isFolder }: Entry): boolean {
  const name = basename(inner);
  if (name.startsWith("_") || name.startsWith("..") || name === ".git") return true;
  return EDITOR_FILES.some((pattern) => pattern.test(name)) && !isFolder();
}

function testOf(glob: string): Test {
  const matches = globMatcher(partsOf(glob).join("/"));
  const isPath = glob.replace(/\/+$/, "").includes("/");
  const wantsFolder = glob.endsWith("/");
  return ({ inner, path, isFolder }) => {
    const spellings = isPath ? [inner, partsOf(path).join("/")] : [basename(inner)];
    if (!spellings.some(matches)) return false;
    return !wantsFolder || isFolder();
  };
}

/** The tests for the folders on the way to what `glob` matches. */
function waysTo(glob: string): Test[] {
  const folders = partsOf(glob).slice(0, -1);
  const ways = folders.map((_, index) => folders.slice(0, index + 1));
  // A leading `**` would lead into every folder, `.git` too.
  const named = ways.filter((way) => way.some((part) => part !== "**"));
  return named.map((way) => testOf(`/${way.join("/")}/`));
}

export class Selection {
  #exclude: Test[];
  #keep: Test[];
  /** The folders on the way to what is kept. */
  #ways: Test[];

  constructor(exclude: readonly string[], keep: readonly string[]) {
    this.#exclude = exclude.map(testOf);
    this.#keep = keep.map(testOf);
    this.#ways = keep.flatMap(waysTo);
  }

  /** `outer` is the verdict on its folder. A file that is itself a source has none. */
  verdictOn(entry: Entry, outer: Verdict | undefined): Verdict {
    const matches = (tests: Test[]): boolean => tests.some((test) => test(entry));
    if (matches(this.#keep)) return "keep";
    const isHidden = outer !== undefined && (!isBuilt(outer) || isPassedOver(entry));
    if (!isHidden && !matches(this.#exclude)) return outer ?? "take";
    return matches(this.#ways) ? "search" : "skip";
  }
}
