/** The one table of interpreters: which are allowed by default, how each runs a file, and which can run tags. */

import { basename } from "../system/paths.ts";

/** The languages that tags can be in. */
export type LanguageName = "shell" | "python" | "ruby" | "perl" | "javascript";

/** The interpreter that is tpl's own runtime. */
export const TYPESCRIPT = "typescript";
/** With this first argument, tpl is that interpreter. Only tpl itself gives it. */
export const RUNTIME_FLAG = "--typescript-runtime";

/** How a block's file is run. */
export interface Command {
  /** `{}` in a word stands for the path of the file. */
  words: string[];
  /** The template's arguments follow the words. */
  takesArgs: boolean;
  extension: string;
}

export interface Interpreter {
  /** The language of its tags. Without one, it runs blocks only. */
  language?: LanguageName;
  extension?: string | ((code: string) => string);
  /** What stands before the file, given the user's flags. The default is those flags. */
  before?(flags: string[]): string[];
  /** What stands between the file and the template's arguments. */
  after?: string[];
  /** The flags with which it checks a file's syntax, and runs nothing. */
  check?: string[];
}

/** Adds `flag` unless the user gave it. */
function ending(flag: string): (flags: string[]) => string[] {
  return (flags) => flags.some((given) => given.startsWith(flag)) ? flags : [...flags, flag];
}

/** Why JavaScript's own parser does not take `code` for the body of a CommonJS module. Nothing is run. */
function faultIn(code: string): string | undefined {
  try {
    return void new Function("exports", "require", "module", "__filename", "__dirname", code);
  } catch (error) {
    return `${error}`;
  }
}

/** Node decides by the extension whether a file is a module. In a script, `await (x)` would be a call. */
function nodeExtension(whole: string): string {
  const code = whole.replace(/^#!/, "//");
  // A static block is the one place that refuses `await` both as a name and as an operator.
  const awaits = /await|reserved word/.test(faultIn(`(class { static {\n${code}\n} })`) ?? "") &&
    !faultIn(`"use strict"; async () => {\n${code}\n}`);
  return faultIn(code) || awaits ? "mjs" : "cjs";
}

const PYTHON_CHECK = `import sys
try: compile(open(sys.argv[1], "rb").read(), sys.argv[1], "exec")
except SyntaxError as error: sys.excepthook(type(error), error.with_traceback(None), None); sys.exit(1)`;

const SH: Interpreter = { language: "shell", extension: "sh", check: ["-n"] };
const PYTHON: Interpreter = { language: "python", extension: "py", check: ["-c", PYTHON_CHECK] };
// Without `--`, awk would take an argument such as `-f` as its own.
const AWK: Interpreter = {
  extension: "awk",
  before: (flags) => [...flags.filter((f, i) => f !== "-f" || i < flags.length - 1), "-f"],
  after: ["--"],
};

export const INTERPRETERS: Readonly<Record<string, Interpreter>> = {
  sh: SH,
  dash: SH,
  bash: SH,
  zsh: SH,
  ksh: SH,
  mksh: SH,
  yash: SH,
  busybox: { ...SH, before: (flags) => /^\w/.test(flags[0] ?? "") ? flags : ["sh", ...flags] },
  python3: PYTHON,
  python: PYTHON,
  ruby: { language: "ruby", extension: "rb", check: ["-c"] },
  perl: { language: "perl", extension: "pl", check: ["-c"] },
  node: { language: "javascript", extension: nodeExtension, check: ["--check"] },
  deno: {
    language: "javascript",
    extension: "ts",
    // Alone, it may do all that any other interpreter may. After `run`, the permissions are the user's to give.
    before: (flags) => /^\w/.test(flags[0] ?? "") ? flags : ["run", "-q", "-A", ...flags],
  },
  [TYPESCRIPT]: { language: "javascript", extension: "ts" },
  awk: AWK,
  gawk: AWK,
  mawk: AWK,
  sbcl: { extension: "lisp", before: ending("--script") },
  bb: { extension: "clj" },
  clojure: { extension: "clj", before: ending("-M") },
  fish: { extension: "fish", check: ["-n"] },
  lua: { extension: "lua" },
  php: { extension: "php", check: ["-d", "display_errors=stderr", "-d", "log_errors=0", "-l"] },
  tclsh: { extension: "tcl" },
};

/** Names that stand for the first of some programs that is installed. */
const ALIASES = new Map([
  ["python", ["python", "python3"]],
  ["js", ["node", "deno", TYPESCRIPT]],
  ["ts", ["deno", TYPESCRIPT]],
  ["lisp", ["sbcl"]],
  ["clojure", ["bb", "clojure"]],
]);

export function candidatesFor(name: string): string[] {
  return ALIASES.get(name) ?? [name];
}

/** A program's name without its path and its version. */
export function flavourOf(program: string): string {
  return basename(program).replace(/[-_.]?\d[\d.]*[a-z]?$/, "");
}

/** An unknown name is taken for a shell. It is not trusted with `-n`, which may mean anything to another program. */
export function interpreterOf(program: string): Interpreter {
  const flavour = flavourOf(program);
  return Object.hasOwn(INTERPRETERS, flavour) ? INTERPRETERS[flavour] : { language: "shell" };
}

/** Absent if the interpreter of that name can run only blocks. */
export function tagLanguageOf(name: string): LanguageName | undefined {
  return interpreterOf(candidatesFor(name)[0]).language;
}

/** How `program` with `flags` runs a file that holds `code`. */
export function commandFor(program: string, flags: string[], code: string): Command {
  const { before = (same) => same, after = [], extension = "txt" } = interpreterOf(program);
  const asWritten = flags.some((flag) => flag.includes("{}"));
  return {
    words: [program, ...asWritten ? flags : [...before(flags), "{}", ...after]],
    takesArgs: !asWritten,
    extension: typeof extension === "string" ? extension : extension(code),
  };
}

/** The whole command line that runs the file at `path`. */
export function argvOf({ words, takesArgs }: Command, path: string, args: readonly string[]): string[] {
  return [...words.map((word) => word.split("{}").join(path)), ...takesArgs ? args : []];
}
