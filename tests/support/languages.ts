// How each language says the things that the shared tests need.

import { IS_THOROUGH } from "./scenario.ts";

const sh = {
  loop: ["for x in a b; do", "done"],
  condition: ["if false; then", "else", "fi"],
  define: ["part() {", "}", "part"],
  variable: (name) => `$${name}`,
  argument: "$1",
  print: "printf P",
  child: "sh -c 'printf C'",
  comment: "# note",
  exit: "exit 7",
  nested: "$db_port",
  element: "$hosts_1",
  nothing: "$none",
  environment: "$(printenv v)",
  fault: "nosuchcommand",
  broken: "if fi",
  wait: "until [ -e seen ]; do sleep 0.05; done",
  forever: ["while :; do", "done"],
};

const js = {
  loop: ['for (const x of ["a", "b"]) {', "}"],
  condition: ["if (false) {", "} else {", "}"],
  define: ["function part() {", "}", "part()"],
  variable: (name) => name,
  argument: "process.argv[2]",
  print: 'process.stdout.write("P")',
  child: '(await import("node:child_process")).execSync("printf C", { stdio: "inherit" })',
  comment: "// note",
  exit: "process.exit(7)",
  nested: "db.port",
  element: "hosts[1]",
  nothing: "none",
  environment: "process.env.v",
  fault: "nosuchcommand()",
  broken: "if )",
  wait: 'const fs = await import("node:fs"); while (!fs.existsSync("seen"));',
  forever: ["for (;;) {", "}"],
};

export const LANGUAGES = {
  dash: sh,
  bash: sh,
  zsh: sh,
  ksh: sh,
  mksh: sh,
  yash: sh,
  "busybox sh": sh,
  python3: {
    loop: ['for x in "ab":', "end"],
    condition: ["if False:", "else:", "end"],
    define: ["def part():", "end", "part()"],
    variable: (name) => name,
    argument: "sys.argv[1]",
    print: 'print("P", end="")',
    child: 'import subprocess; subprocess.run(["printf", "C"])',
    comment: "# note",
    exit: "sys.exit(7)",
    nested: 'db["port"]',
    element: "hosts[1]",
    nothing: "none",
    environment: '__import__("os").environ["v"]',
    fault: "nosuchcommand()",
    broken: "x = = 1",
    wait: 'import os, time\nwhile not os.path.exists("seen"): time.sleep(0.05)',
    forever: ["while True:", "end"],
  },
  ruby: {
    loop: ["%w[a b].each do |x|", "end"],
    condition: ["if false", "else", "end"],
    define: ["def part", "end", "part"],
    variable: (name) => name,
    argument: "ARGV[0]",
    print: 'print "P"',
    child: 'system("printf C")',
    comment: "# note",
    exit: "exit 7",
    nested: 'db["port"]',
    element: "hosts[1]",
    nothing: "none",
    environment: 'ENV["v"]',
    fault: "nosuchcommand()",
    broken: "x = = 1",
    wait: 'sleep 0.05 until File.exist?("seen")',
    forever: ["loop do", "end"],
  },
  perl: {
    loop: ["for my $x (qw(a b)) {", "}"],
    condition: ["if (0) {", "} else {", "}"],
    define: ["sub part {", "}", "part()"],
    variable: (name) => `$${name}`,
    argument: "$ARGV[0]",
    print: 'print "P"',
    child: 'system("printf C")',
    comment: "# note",
    exit: "exit 7",
    nested: "$db->{port}",
    element: "$hosts[1]",
    nothing: "$none",
    environment: "$ENV{v}",
    fault: "nosuchcommand()",
    broken: "$x = = 1;",
    wait: 'select undef, undef, undef, 0.05 until -e "seen"',
    forever: ["while (1) {", "}"],
  },
  node: js,
  deno: js,
  typescript: js,
};

/** These share their generator with dash and bash, or with typescript. */
const RARE = ["zsh", "ksh", "mksh", "yash", "busybox sh", "node", "deno"];

/** The entries of a table by interpreter that this run tests. */
export const testedIn = (table) => Object.entries(table).filter(([name]) => IS_THOROUGH || !RARE.includes(name));

export const SHELLS = testedIn(LANGUAGES).filter(([, says]) => says === sh).map(([name]) => name);

/** One interpreter of each language. */
export const ONE_OF_EACH = ["dash", "python3", "ruby", "perl", "node", "typescript"];

/** The command that runs a program from `--emit`. */
export const runnerOf = (shell) => shell === "deno" ? "deno run -A" : shell;

/** Emits a program with these arguments, and runs it. Only tpl itself can run `typescript`. */
export const runEmitted = (shell, args) =>
  shell === "typescript" ? `tpl ${args}` : `tpl --emit ${args} >p.js; ${runnerOf(shell)} p.js`;

/** A variable as the value before `tojson` or `toyaml`. */
export const dataName = (shell, name) => shell === "perl" ? `$${name}` : name;
