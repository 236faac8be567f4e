/** How each interpreter checks a file's syntax without running it. */

import { flavourOf, interpreterOf } from "../load/interpreters.ts";

export interface Checker {
  flags: string[];
  /** Code that the checker can read without running any of it, if there is such. The default is the code itself. */
  disarm?(code: string): string | undefined;
}

const PYTHON_CHECK: string[] = [
  "-c",
  `import sys
try: compile(open(sys.argv[1], "rb").read(), sys.argv[1], "exec")
except SyntaxError as error: sys.excepthook(type(error), error.with_traceback(None), None); sys.exit(1)`,
];

const CHECKERS = new Map<string, Checker>([
  ["python", { flags: PYTHON_CHECK }],
  ["ruby", { flags: ["-c"] }],
  ["perl", { flags: ["-c"], disarm: perlForCheck }],
  ["node", { flags: ["--check"] }],
  ["fish", { flags: ["-n"] }],
  ["php", { flags: ["-d", "display_errors=stderr", "-d", "log_errors=0", "-l"] }],
]);

/** Only a shell that tpl knows is trusted with `-n`: to another program, it may mean anything. */
export function checkerOf(program: string): Checker | undefined {
  return interpreterOf(program).extension === "sh" ? { flags: ["-n"] } : CHECKERS.get(flavourOf(program));
}

const USE = /(?:^|[;{}:])\s*(?:use|no)\s+[\w:.]+([^;]*)/gm;
const LITERALS = /qw\s*(?:\([^)]*\)|\[[^\]]*\]|\{[^}]*\}|\/[^/]*\/)|'[^']*'|"[^"$@]*"|-?\w+\s*=>|[\d\s.,(){}[\]]/g;

/** `perl -c` runs BEGIN blocks, and the arguments of `use`. INIT blocks are only compiled. */
function perlForCheck(code: string): string | undefined {
  for (const [, list] of code.matchAll(USE)) if (list.replace(LITERALS, "") !== "") return undefined;
  return code.replace(/\b(?:BEGIN|UNITCHECK|CHECK)\b/g, "INIT");
}
