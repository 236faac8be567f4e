/** The work to time: each piece makes its own inputs, for tpl and for what it is compared with. */

import { joinWords } from "../engine/syntax/words.ts";

/** A command line for /bin/sh, run in the work's folder. It writes standard output, or files under `out`. */
export interface Side {
  name: string;
  command: string;
}

export interface Work {
  name: string;
  /** How many times as fast as the rival tpl must be. */
  bar: number;
  /** How many times as long it may take at ten times the size. */
  mostGrowth?: number;
  /** Its data. At ten times the size, memory must stay within the runtime's own, ten times that data, and 50 MB. */
  boundsMemory?: string;
  files: Record<string, string | Iterable<string>>;
  /** Run once, before anything is timed. */
  prepare?: string;
  tpl: string;
  rival: Side;
}

/** The paths of the programs. A peer that is absent is replaced by a baseline that does what it generates. */
export interface Tools {
  tpl: string;
  /** tpl and a program that only starts a shell, each bundled, for `deno run`. */
  bundled: string;
  bundledSpawn: string;
  shellcat?: string;
  shsub?: string;
  esh?: string;
  tmplt?: string;
}

/** Text, code and values, from which a template in any syntax can be written. */
type Part = string | { code: string } | { value: string };

const FORMS = {
  tpl: { text: (t: string) => t, code: (c: string) => `<$ ${c} $>`, value: (v: string) => `<$= ${v} $>` },
  shellcat: { text: (t: string) => t, code: (c: string) => `<$ ${c} $>`, value: (v: string) => `<$ printf %s ${v} $>` },
  percent: { text: (t: string) => t, code: (c: string) => `<% ${c} %>`, value: (v: string) => `<%= ${v} %>` },
  script: {
    text: (t: string) => `printf %s '${t}'\n`,
    code: (c: string) => `${c}\n`,
    value: (v: string) => `printf %s ${v}\n`,
  },
};

function* written(form: keyof typeof FORMS, parts: Iterable<Part>): Generator<string> {
  const { text, code, value } = FORMS[form];
  for (const part of parts) {
    yield typeof part === "string" ? text(part) : "code" in part ? code(part.code) : value(part.value);
  }
}

export function times<T>(count: number, make: (index: number) => T[]): T[] {
  return Array.from({ length: Math.max(1, Math.round(count)) }, (_, index) => make(index)).flat();
}

export const LINE = "The quick brown fox jumps over the lazy dog, and does it again.\n";
/** What a generator might be tempted to take for a sign that the code needs a slower path. */
const WORDS = "eval exec exit source printf import require console Popen system spawn sleep syswrite sys.stdout.buffer";
const BASELINE = "sh, a printf a piece";

/** The same parts for tpl, and for a peer or else the baseline. */
function tagWork(name: string, bar: number, parts: Part[], tools: Tools, peer: "shellcat" | "shsub" | "esh"): Work {
  const path = tools[peer];
  const form = !path ? "script" : peer === "shellcat" ? "shellcat" : "percent";
  return {
    name,
    bar,
    files: { "t.sc": written("tpl", parts), rival: written(form, parts) },
    tpl: joinWords([tools.tpl, "t.sc"]),
    rival: { name: path ? peer : BASELINE, command: joinWords([path ?? "/bin/sh", "rival"]) },
  };
}

/** A loop around a row of three values. */
function table(open: string[], values: string[], close: string): Part[] {
  const cells = values.flatMap((value) => ["<td>", { value }, "</td>"]);
  return [...open.map((code) => ({ code })), "<tr>", ...cells, "</tr>\n", { code: close }, "\n"];
}

function tables(tools: Tools, rows: number): Work[] {
  const values = ["i", "name", "i * 2"];
  const loops = {
    sh: table(
      [`i=0; name=widget; while [ $i -lt ${rows} ]; do`],
      ['"$i"', '"$name"', "$((i * 2))"],
      "i=$((i + 1)); done",
    ),
    python3: table(['name = "widget"', `for i in range(${rows}):`], values, "end"),
    ruby: table([`name = "widget"; ${rows}.times do |i|`], values, "end"),
    perl: table([`my $name = "widget"; for my $i (0 .. ${rows - 1}) {`], ["$i", "$name", "$i * 2"], "}"),
    node: table([`const name = "widget"; for (let i = 0; i < ${rows}; i++) {`], values, "}"),
  };
  const inLanguage = (language: keyof typeof loops, bar: number, peer: "shsub" | "esh" = "shsub"): Work => {
    const { name, files, rival } = tagWork(`table, ${language}`, bar, loops.sh, tools, peer);
    const tpl = joinWords([tools.tpl, "-s", language, "t.sc"]);
    return { name, bar, files: { ...files, "t.sc": written("tpl", loops[language]) }, tpl, rival };
  };
  const besideErb = (work: Work): Work => ({
    ...work,
    files: { ...work.files, rival: written("percent", loops.ruby) },
    rival: { name: "erb", command: "erb -T 0 rival" },
  });
  const withComment = (language: keyof typeof loops): Work => {
    const [first, ...rest] = loops[language];
    const commented = { code: `${(first as { code: string }).code} ${language === "node" ? "//" : "#"} ${WORDS}\n` };
    return {
      name: `table with a comment, ${language}`,
      bar: 1 / 1.25,
      files: { "t.sc": written("tpl", [commented, ...rest]), rival: written("tpl", loops[language]) },
      tpl: joinWords([tools.tpl, "-s", language, "t.sc"]),
      rival: { name: "tpl without it", command: joinWords([tools.tpl, "-s", language, "rival"]) },
    };
  };
  return [
    inLanguage("sh", 2.5),
    ...tools.esh ? [inLanguage("sh", 0, "esh")] : [],
    ...(["python3", "ruby", "node"] as const).map((language) => inLanguage(language, 10)),
    inLanguage("perl", 8),
    besideErb(inLanguage("python3", 0)),
    ...(["sh", "python3", "ruby", "perl", "node"] as const).map(withComment),
  ];
}

function blocks(tools: Tools, name: string, bar: number, count: number, code: (n: number) => string): Work {
  const each = (form: (n: number) => string): string[] => times(count, (n) => [form(n)]);
  return {
    name,
    bar,
    files: {
      "t.sc": each((n) => `Block ${n}:\n#|\n${code(n)}\n|#\n`),
      rival: each((n) => `echo 'Block ${n}:'; echo '${code(n)}' >block; sh -c 'sh block'\n`),
    },
    tpl: joinWords([tools.tpl, "t.sc"]),
    rival: tools.tmplt
      ? { name: "tmplt.awk", command: joinWords([tools.tmplt, "t.sc"]) }
      : { name: "a new shell for each block", command: "/bin/sh rival" },
  };
}

function site(tools: Tools, count: number): Work {
  const form = tools.shsub ? "percent" : "script";
  const layout = {
    head: ["<html><title>", { value: '"$title"' }, "</title><body>\n"],
    foot: ["<footer>", { value: '"$title"' }, "</footer></body></html>\n"],
  };
  // shsub drops the piece that follows an include, so one that does nothing stands there.
  const include = {
    tpl: (n: string) => `<$+ _${n} $>`,
    percent: (n: string) => `<%+rival/_${n}%><% : %>`,
    script: (n: string) => `. rival/_${n}\n`,
  };
  const files: Work["files"] = {
    Makefile: `all: $(patsubst rival/%.sc,out/%,$(wildcard rival/*.sc))\nout/%: rival/%.sc\n\t@${
      joinWords([tools.shsub ?? "/bin/sh"])
    } $< >$@\n`,
  };
  for (const [folder, syntax] of [["site", "tpl"], ["rival", form]] as const) {
    for (const [name, parts] of Object.entries(layout)) files[`${folder}/_${name}`] = written(syntax, parts);
    for (let n = 0; n < count; n++) {
      const [title, body] = written(syntax, [{ code: `title='Page ${n}'` }, `${LINE.repeat(63)}<hr>`]);
      files[`${folder}/page-${n}.html.sc`] = title + include[syntax]("head") + body + include[syntax]("foot");
    }
  }
  return {
    name: "pages",
    bar: 1.3,
    files,
    tpl: joinWords([tools.tpl, "-j2", "--out-dir", "out", "site"]),
    rival: { name: `make -j2, ${tools.shsub ? "shsub" : "sh"}`, command: "mkdir out && make -s -j2" },
  };
}

function textParts(scale: number): Part[] {
  const megabyte = LINE.repeat(1e6 / LINE.length);
  return times(100 * scale, (n) => [megabyte, { code: `echo ${n}` }]);
}

function underDeno(bundle: string): string {
  return joinWords([Deno.execPath(), "run", "-q", "--no-config", "-RWE", "--allow-run", bundle]);
}

/** The work that has a bar, at `scale` times its size. */
export function worksOf(tools: Tools, scale: number): Work[] {
  const small = tagWork("one small template", 0, ["Hello, ", { value: '"$((6 * 7))"' }, "!\n"], tools, "shellcat");
  return [
    tagWork("text", 2, textParts(scale), tools, "shellcat"),
    ...tables(tools, Math.round(200_000 * scale)),
    blocks(tools, "plain blocks", 1.8, 200 * scale, (n) => `x=$((${n} * 2)); echo $x`),
    site(tools, Math.round(500 * scale)),
    {
      ...small,
      bar: 0.8,
      files: { "t.sc": [...small.files["t.sc"]].join("") },
      rival: { name: "tpl --version", command: `${joinWords([tools.tpl])} --version >/dev/null; echo Hello, 42!` },
    },
    {
      name: "one small template, by deno run",
      bar: 0.7,
      files: { "t.sc": "Hello, <$= $((6 * 7)) $>!\n" },
      tpl: `${underDeno(tools.bundled)} t.sc`,
      rival: { name: "a program that starts sh", command: underDeno(tools.bundledSpawn) },
    },
    tagWork(small.name, 0, ["Hello, ", { value: '"$((6 * 7))"' }, "!\n"], tools, "shellcat"),
    nested(tools),
  ];
}

/** Where tpl loses: each call starts it anew. */
function nested(tools: Tools): Work {
  const page = '<$ for i in 1 2 3 4 5 6 7 8 9 10; do "$SHELLCAT" part; done $>';
  return {
    name: 'ten "$SHELLCAT" calls',
    bar: 0,
    files: { "t.sc": page, part: "<$ echo part $>", script: "echo part" },
    tpl: joinWords([tools.tpl, "t.sc"]),
    rival: tools.shellcat
      ? { name: "shellcat", command: joinWords([tools.shellcat, "t.sc"]) }
      : { name: "sh", command: "for i in 1 2 3 4 5 6 7 8 9 10; do sh script; done" },
  };
}

/** Shapes that would show a cost that grows faster than the input. Only tpl's side of each is run. */
export function shapesOf(tools: Tools, scale: number): Work[] {
  const megabyte = "x".repeat(1e6);
  const shape = (name: string, parts: Part[]): Work => tagWork(name, 0, parts, tools, "shellcat");
  return [
    shape("10,000 tags", times(10_000 * scale, (n) => [`line ${n} `, { code: `x=${n}` }, { value: "$x" }, "\n"])),
    shape("one 10 MB line", [...times(10 * scale, () => [megabyte]), { code: "echo" }]),
    shape("1 GB of output", [
      { code: `i=0; while [ $((i += 1)) -le ${Math.ceil(100 * scale)} ]; do` },
      megabyte.repeat(10),
      { code: "done" },
    ]),
  ];
}
