// Each format of data file, and the options that combine them.

import { DUMP, gives, refuses } from "../support/data_files.ts";
import { LANGUAGES, ONE_OF_EACH } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const utf16 = (text) => new Uint8Array(Uint16Array.from(text, (char) => char.charCodeAt(0)).buffer);

gives(
  "yaml: 1.2, with anchors and merge keys, in order",
  {
    "v.YML":
      "z: no\nday: 2024-01-02\nb: &b {80: x, on: True, n: ~}\nc:\n  <<: *b\n  80: y\nnums: [0644, 0x1F, .5, 1e3, +7, 9007199254740993]\n",
  },
  "--yaml=1.2 --data v.YML",
  '{"z":"no","day":"2024-01-02","b":{"80":"x","on":true,"n":null},"c":{"80":"y","on":true,"n":null},' +
    '"nums":[644,31,0.5,1e3,7,9007199254740993]}',
);
gives(
  "yaml: several documents, a list, and nothing",
  {
    "docs.yaml": "---\na: 1\n---\n# none\n---\nb: 2\n---\n",
    "my-list.yaml": "- x\n",
    "empty.yaml": "# nothing\n",
  },
  "--data docs.yaml --data my-list.yaml --data empty.yaml",
  { docs: [{ a: 1 }, { b: 2 }], my_list: ["x"] },
);
scenario("a shell gets a number as it is spelt", {
  files: {
    "t.sc": "<$= $a $b $c $d $e $>",
    "v.yaml": "a: 1.10\nb: 0644\nc: .inf\n",
    "v.toml": "d = 1.10\ne = 1_000\n",
  },
  run: "LOG_TOKENS=1 tpl --data v.yaml --data v.toml t.sc",
  out: "1.10 0644 .inf 1.10 1000",
});
gives(
  "toml: tables, arrays of them, dates and numbers",
  {
    "v.toml":
      "day = 1979-05-27 07:32:00Z\na.b = { c = [0o17, 1e2] }\n[[u]]\nid = 1\n[u.x]\n\"k.k\" = '\\'\n[[u]]\n[t]\n",
  },
  "--data v.toml",
  '{"day":"1979-05-27 07:32:00Z","a":{"b":{"c":[15,1e2]}},"u":[{"id":1,"x":{"k.k":"\\\\"}},{}],"t":{}}',
);

const ROWS = [{ name: "Zoë, B", price: "1,50" }, { name: 'a"\nb', price: "" }];
for (
  const [how, text, name = "p.csv", options = ""] of [
    ["with commas", 'name,price\n"Zoë, B","1,50"\n"a""\nb"'],
    ["with semicolons, a BOM and CRLF", '\ufeffname;price\r\nZoë, B;1,50\r\n"a""\r\nb";\r\n'],
    ["with tabs, in UTF-16", utf16('\ufeffname\tprice\r\nZoë, B\t1,50\r\n"a""\nb"\t\r\n'), "p.TSV"],
    ["in UTF-16 with no BOM", utf16('name;price\nZoë, B;1,50\n"a""\nb";\n')],
    ["with sep=", 'sep=|\nname|price\nZoë, B|1,50\n"a""\nb"|\n'],
    ["with a title, empty rows and columns", 'Prices, 2026;;\n;;\n\nname; price;\nZoë, B;1,50;\n ;;\n"a""\nb";;\n\x1a'],
    ["with a bare title", 'Prices\nAs of May\n\nname;price\nZoë, B;1,50\n"a""\nb";\n'],
    ["with a space after each comma", 'name, price\n"Zoë, B", "1,50"\n"a""\nb", \n'],
    ["with CR alone", 'name;price\rZoë, B;1,50\r"a""\rb";\r'],
    ["in a code page", 'name;price\nZo\udceb, B;1,50\n"a""\nb";\n', "p.csv", "--data-encoding windows-1252"],
  ]
) gives(`csv: ${how}`, { [name]: text }, `${options} --data ${name}`, { p: ROWS });
gives(
  "csv: one column, no rows, and a column with no name",
  {
    "a.csv": "n\n007\na;b\nc\n",
    "b.csv": "x,y\n",
    "c.csv": ",x\n0,a\n",
  },
  "--data a.csv --data b.csv --data c.csv",
  {
    a: [{ n: "007" }, { n: "a;b" }, { n: "c" }],
    b: [],
    c: [{ "": "0", x: "a" }],
  },
);

gives(
  "csv: the separator is not taken from the values",
  {
    "a.csv": "Name;Price, net\nfig;1,50\nplum;2,75\n",
    "b.csv": "mail\na@x;b@x\n",
    "c.tsv": "title\nOne, two\nThree, four\n",
    "d.csv": 'a,b\r1,"2\n3"\r\n',
  },
  "--data a.csv --data b.csv --data c.tsv --data d.csv",
  {
    a: [{ Name: "fig", "Price, net": "1,50" }, { Name: "plum", "Price, net": "2,75" }],
    b: [{ mail: "a@x;b@x" }],
    c: [{ title: "One, two" }, { title: "Three, four" }],
    d: [{ a: "1", b: "2\n3" }],
  },
);
gives(
  "lines of NAME=value are still read under any ending",
  { "a.csv": "a=1,2\n", "b.md": "# b\nb=2", "c.toml": "c=word" },
  "--data a.csv --data b.md --data c.toml",
  { a: "1,2", b: "2", c: "word" },
  [/a\.csv:1: .*NAME=value.*\n.*\.env/, /b\.md:2: .*NAME=value/, /c\.toml:1: .*NAME=value.*\n.*needs quotes/],
);
scenario("a key at the top that a shell cannot name gets a warning", {
  files: { "t.sc": "<$= $build_system_x $>", "p.toml": "[build-system]\nx = 1" },
  run: "tpl --data p.toml t.sc",
  err: /^tpl: t\.sc:1: the key build-system cannot be a variable.*\n.*\$v_build_system\n$/,
});
scenario("zsh and yash are given no key whose value they would run", {
  files: {
    "t.sc": "<$ cd .; ls t.sc $>",
    "d.json": '{"REPORTTIME": "path[$(touch ran)1]", "YASH_AFTER_CD": "touch ran"}',
  },
  run: "for s in zsh yash; do tpl -s $s --data d.json t.sc; done; test ! -e ran",
  out: "t.sc\nt.sc\n",
  needs: ["zsh", "yash"],
});

gives(
  "markdown: front matter, text and html",
  {
    "a.md": "---\r\ntitle: A\r\n---\r\n*x* <b>\r\n\r\na|b\r\n-|-\r\n",
    "b.md": "---\n\nrule",
  },
  "--data a.md --data b=b.md",
  {
    title: "A",
    text: "*x* <b>\r\n\r\na|b\r\n-|-\r\n",
    html: "<p><em>x</em> <b></p>\n<table>\n<thead>\n<tr>\n<th>a</th>\n<th>b</th>\n</tr>\n</thead>\n</table>\n",
    b: { text: "---\n\nrule", html: "<hr />\n<p>rule</p>\n" },
  },
);
gives(
  "a folder is a list, in order of path",
  {
    "d/b.json": '{"slug": "own"}',
    "d/a/z.toml": "n = 1",
    "d/c.csv": "k\nv",
    ...Object.fromEntries(["_x.json", ".y.json", "_z/a.json", "pic.png"].map((name) => [`d/${name}`, "bad"])),
  },
  "--data ./d/",
  { d: [{ n: 1, slug: "a/z" }, { slug: "own" }, { items: [{ k: "v" }], slug: "c" }] },
);
gives(
  "NAME=, and a file whose name holds =",
  { "l.json": "[1]", "a=b.env": "k=v" },
  "--data n=l.json --data a=b.env --data e=a=b.env",
  { n: [1], k: "v", e: { k: "v" } },
);
scenario("YAML from a pipe", {
  template: DUMP,
  run: "printf 'a:\\n  b: 1\\n' | tpl --data v=- t.sc",
  out: '{"v":{"a":{"b":1}}}\n',
});
gives(
  "JSON and NAME=value lines are still read under the endings of other formats",
  {
    "a.toml": '{"a": 1}',
    "b.yaml": '{"b": 1,\t"b": 2}',
    "c.yml": "c=3\nd='4'\n",
  },
  "--data a.toml --data b.yaml --data c.yml",
  { a: 1, b: 2, c: "3", d: "4" },
  /^tpl: c\.yml:1: .*NAME=value.*\n.*\n$/,
);

const BASE = {
  "v.yaml": 'a: &a {x: "1", y: [1, 2], z: 1}\nb: *a\nc: 1\n',
  "p.yaml": "a: {y: [3], z: null, n: {k: null}}\nc: null\n",
};
gives("--merge is deep, and leaves an alias's other uses alone", BASE, "--data v.yaml --merge p.yaml", {
  a: { x: "1", y: [3], n: {} },
  b: { x: "1", y: [1, 2], z: 1 },
});
gives(
  "--set gives types, unless it replaces a string, and options apply in order",
  BASE,
  "--set c=9 --data v.yaml --set a.x=2 --set a.y.2=true --set a.z=007 --set b=null --set 'n.0.k\\.k=a=b' -D d=1 --set d=2",
  { a: { x: "2", y: [1, 2, true], z: "007" }, b: null, c: 1, n: { 0: { "k.k": "a=b" } }, d: "1" },
);
scenario("--set refuses a place that cannot be, and -D names --set", {
  files: { ...BASE, "t.sc": "<$= $a_x $>" },
  run:
    "for o in '--set c.k=1' '--set a.y.5=1' '--set a' '--set a.y[0]b=1' '--data-encoding no' '-D a.x=2'; do tpl --data v.yaml $o t.sc; printf ' %s' $?; done",
  out: " 2 2 2 2 21 0",
  err:
    /c is not a map.*\n.*a\.y is a list.*\n.*KEY=VALUE.*\n.*a\[0\]\.b.*\n.*windows-1252.*\n.*\n.*use --set a\.x=VALUE\n$/,
});

refuses("v.yaml", "a: 1\nb:\n\tc: 2\n", /^tpl: v\.yaml:3:\d+: bad YAML: [^]*indent with spaces/);
refuses("v.yaml", "a: 1\na: 2\n", /^tpl: v\.yaml:2:1: bad YAML: duplicated/);
refuses("v.yaml", "a: {{ b }}\n", /^tpl: v\.yaml:1:\d+: .*in quotes/);
refuses("v.yaml", "a:1\n", /^tpl: v\.yaml: it holds one value[^]*a blank after/);
refuses("v.yaml", "a: 1\nb: caf\udce9\n", /^tpl: v\.yaml:2:7: [^]*--data-encoding/);
refuses("v.yaml", "a: &a [1, *a]\n", /^tpl: v\.yaml:1:\d+: .*64 MiB/);
refuses("v.toml", "a = 1\nb = word\n", /^tpl: v\.toml:2:5: bad TOML[^]*needs quotes/);
refuses("v.toml", "a\xa0= 1\n", /no-break space/);
refuses("p.csv", "a,b\n1,2\n\n3,4,5\n", /^tpl: p\.csv:4:1: this row has 3 fields, and the header 2/);
refuses("p.csv", "name\nAnn\nSmith, J\nBo\n", /^tpl: p\.csv:3:1: this row has 2 fields/);
refuses("p.csv", 'a,b\n1,"2\n3,4\n', /^tpl: p\.csv:2:1: a quote never closes/);
refuses("p.csv", "price\n1,50\n2,00\n", /^tpl: p\.csv:2:1: this row has 2 fields/);
refuses("p.csv", "a,b,a\n1,2,3\n", /^tpl: p\.csv:1:1: two columns are named a/);
refuses("2026.csv", "a\n", /--data NAME=2026\.csv/);
refuses("d/a.md", "---\na: 1\nb: [\n---\n", /^tpl: d\/a\.md:3:\d+: bad YAML/, "--data d");
refuses("a.md", "---\na: 1\n\ntext\n", /^tpl: a\.md:1:1: this front matter never closes/);

refuses("c.ini", "; site\n[site]\ntitle = Peas\n", /^tpl: c\.ini:2:1: this is INI[^]*make it TOML/);
refuses("c.cfg", "[site]\ntitle = Peas\n", /^tpl: c\.cfg:1:1: this is INI/);
refuses("r.jsonl", '{"a": 1}\n{"a": 2}\n', /^tpl: r\.jsonl:1:1: this is JSON Lines[^]*jq -s \. r\.jsonl/);
gives("json: comments", { "c.json": '{\n  "url": "//a", // why\n}' }, "--data c.json", { url: "//a" });
refuses("c.xml", "<?xml?><a/>", /^tpl: c\.xml:1:1: this is XML[^]*convert it to JSON/);
refuses("b.xlsx", "PK\x03\x04\0", /^tpl: b\.xlsx: this is a workbook.*\n.*save the sheet as CSV/);
refuses("b.csv", "\udcd0\udccf\x11\udce0\0", /^tpl: b\.csv: this is a workbook/);
refuses("p.csv", "```csv\na,b\n1,2\n```\n", /^tpl: p\.csv:1:1: this is a code fence[^]*remove this line/);
refuses("p.csv", "a,b\n1,2\0\n", /^tpl: p\.csv:2:4: this is not text: it holds a NUL byte/);

gives(
  ".env: a semicolon starts a comment, except in a bare value",
  { ".env": '; note\na=1 ;2\n  ;b=2\nc="3" ; note\n' },
  "--data .env",
  { a: "1 ;2", c: "3" },
);
gives("toml: good TOML keeps its types, even if it looks like .env", { "c.toml": "debug=false\n" }, "--data c.toml", {
  debug: false,
});
gives(
  "toml: one bare word makes a string of each value, with a warning",
  { "c.toml": "debug=false\nname=shop\n" },
  "--data c.toml",
  { debug: "false", name: "shop" },
  /^tpl: c\.toml:2: this line is not TOML.*each value is a string\n.*needs quotes.*\.env\n$/,
);

const BOMB = Array.from({ length: 12 }, (_, n) => `k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : "lol")}]\n`).join(
  "",
);
const CHAIN = Array.from({ length: 120 }, (_, n) => `k${n}: &k${n} [${n ? `*k${n - 1}` : ""}]\n`).join("");
scenario("input past a limit is refused under a cap on memory and time", {
  files: {
    "t.sc": "x",
    "bomb.yaml": BOMB,
    "chain.yaml": CHAIN,
    "deep.yaml": `a: ${"[".repeat(1e6)}`,
    "deep.toml": `a = ${"[".repeat(1e6)}`,
    "dots.toml": `${"a.".repeat(1e6)}a = 1`,
    "deep.md": `${">".repeat(1e5)} lost`,
    "fits.yaml": `a: ${"[".repeat(99)}${"]".repeat(99)}`,
  },
  run: `mkdir d; truncate -s 40M d/a.json d/b.json; truncate -s 65M big.csv; ulimit -d 1500000 -t 20
    for f in bomb.yaml d big.csv chain.yaml deep.* dots.toml fits.yaml; do tpl --data $f t.sc 2>&1 | grep -o '64 MiB\\|100 nested\\|^x'; done`,
  out: `${"64 MiB\n".repeat(3)}${"100 nested\n".repeat(5)}x\n`,
});
scenario(".env files as other tools write them", {
  files: {
    "t.sc": '<$ cat "$TPL_DATA" $><$= $OUTSIDE $>',
    ".env": `OUTSIDE\nexport ALSO # note\na='d\\'Arc \\\\'\nb='it'\\''s'\nc: 3\nd="say "hi""\ne='end\\'\n`,
  },
  run: "OUTSIDE=o tpl --data .env t.sc",
  out: `{"a":"d'Arc \\\\","b":"it's","c":"3","d":"say \\"hi\\"","e":"end\\\\"}\no`,
});
for (const shell of ONE_OF_EACH) {
  scenario(`${shell}: half of a surrogate pair in JSON is U+FFFD`, {
    files: { "t.sc": `<$= ${LANGUAGES[shell].variable("a")} $>`, "d.json": '{"a": "\\ud83d \\udce9 \\ud83d\\ude00"}' },
    run: `tpl -s ${shell} --data d.json t.sc`,
    out: "\ufffd \ufffd 😀",
    needs: [shell],
  });
}
