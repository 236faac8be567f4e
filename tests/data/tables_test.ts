// CSV and TSV files that can be read in more than one way, and the order of their numbers.

import { gives, refuses } from "../support/data_files.ts";
import { scenario } from "../support/scenario.ts";

function reads(name, text, rows, file = "t.csv") {
  gives(`table: ${name}`, { [file]: text }, `--data ${file}`, { t: rows });
}

for (
  const [header, ...cells] of [
    ["note", "water daily; no frost", "full sun; stake it"],
    ["Notes on each plant", "water; no frost", "sun; stake it"],
    ["to", "a@x.example;b@x.example", "c@x.example;d@x.example"],
    ["tags", "red;green", "green;blue"],
    ["sizes", "s;m", "l;xl;xxl"],
    ["Which colours do you like?", "Red;Green", "Blue;Yellow"],
    ["sql", "select 1;", "select 2;"],
    ["answer", "yes|no", "yes|no"],
  ]
) reads(`one column named ${header}`, [header, ...cells].join("\n"), cells.map((cell) => ({ [header]: cell })));
reads("one column in quotes", 'name\n"Lee, Ann"\n"a;b"\n', [{ name: "Lee, Ann" }, { name: "a;b" }]);
reads("one column under sep=", "sep=,\nname\nAnn\n", [{ name: "Ann" }]);
refuses("t.csv", "Name\nLee, Ann\nRoe, Bob\n", /^tpl: t\.csv:2:1: this row has 2 fields[^]*holds ',' in double quotes/);

for (
  const [sign, text, row] of [
    ["an empty line", "Stock\n\nplant;colour\nfig;green\n", { plant: "fig", colour: "green" }],
    ["separators after it", "Stock;\nplant;left\nfig;3\n", { plant: "fig", left: "3" }],
    ["a usual column's name", "Stock\nname;colour\nfig;green\n", { name: "fig", colour: "green" }],
    ["a column of figures", "Stock\nplant;left\nfig;3\n", { plant: "fig", left: "3" }],
    ["a column in capitals", "Stock\nplant;home\nfig;Izmir\n", { plant: "fig", home: "Izmir" }],
    ["a year", "Stock 2026\nplant;colour\nfig;green\n", { plant: "fig", colour: "green" }],
    ["its length, above commas", "Plants in stock\nplant,colour\nfig,green\n", { plant: "fig", colour: "green" }],
    ["two signs, above a spaced header", "Stock\nname, left\nfig, 3\n", { name: "fig", left: "3" }],
  ]
) reads(`a title is known by ${sign}`, text, [row]);

for (
  const [name, text] of [
    ["words", "tags\nred;green\nblue;yellow\n"],
    ["places", "Full mailing address\nMain St 5;Berlin\nHigh St 7;London\n"],
    ["streets", "address\nFlat A, High Street\n12 Main Street, Leeds\n14 Main Street, York\n"],
    ["steps", "note\nsoak; then drain\n2 cups; stir\n3 eggs; beat\n"],
  ]
) {
  const err = `^tpl: ${name}\\.csv:2:1: this row may be a header below a title, or one value[^]*in double quotes\n$`;
  refuses(`${name}.csv`, text, new RegExp(err));
}

reads("with | between the cells", "a|b\n1,5|x\n2,5|\n", [{ a: "1,5", b: "x" }, { a: "2,5", b: "" }]);
reads("with | and a space", "a| b\n1| x y\n", [{ a: "1", b: "x y" }]);
reads("CRLF inside a cell becomes LF", 'a,b\r\n"1\r\n2",3\r\n', [{ a: "1\n2", b: "3" }]);
refuses("t.csv", "a,Sales,,\nb,c,d,e\n", /^tpl: t\.csv:2:1: this row has 4 fields[^]*a header of one row/);

reads("a TSV cell starts with a quote", 'n\tt\n1\t"Big" nails\n2\t"open\n', [
  { n: "1", t: '"Big" nails' },
  { n: "2", t: '"open' },
], "t.tsv");
reads("a TSV cell is quoted as in CSV", 'n\tt\n1\t"a\t""b"""\n', [{ n: "1", t: 'a\t"b"' }], "t.tsv");
refuses("t.tsv", 'n\tt\n1\t"a\nb"\n2\t"Big" nails\n', /^tpl: t\.tsv:4:1: text follows a closing quote/);

scenario("table: a wide header above many short rows is refused under a cap on memory", {
  template: "<$= $t_0_c2 $>",
  run: `table() { seq -f 'c%g' 5000 | paste -s -d , -; yes 1,2 | head -n "$1"; }
    ulimit -d 700000; table 20 >t.csv; tpl --data t.csv t.sc; table 30000 >t.csv; tpl --data t.csv t.sc`,
  out: "2",
  err: /^tpl: t\.csv:1:1: the header has 5000 columns, and most rows have far fewer\n[^]*remove the columns/,
  status: 1,
});

for (
  const [kind, sorted] of [
    ["exponents", ["-2E2", "1e-3", "35", "900", "1.2E+11"]],
    ["decimal commas", ["-0,5", ",7", "2", "10,25", "1,2E+3"]],
    ["thousands", ["", "10", "1,500", "2,250.5"]],
    ["a comma that another cell shows to be decimal", ["1,500", "2,25", "10"]],
    ["thousands and decimal commas", ["99,9", "1.234,5", "2 000"]],
    ["padded numbers", ["9 ", " 10", "100"]],
    ["text among numbers, as text", ["10", "9", "n/a"]],
  ]
) {
  scenario(`table: by sorts ${kind}`, {
    files: {
      "t.sc": "<$ each r in t by n; do $>[<$= $r_n $>]<$ done $>",
      "t.csv": `id;n\n${sorted.toReversed().map((cell) => `a;${cell}\n`).join("")}`,
    },
    run: "tpl --data t.csv t.sc",
    out: sorted.map((cell) => `[${cell}]`).join(""),
  });
}
scenario("a row whose cells may be shifted into an empty last column gets a warning", {
  template: "<$= $t_1_owes $> ",
  files: { "some.csv": "id,owes,note\n1,5,\n2,1,200,\n", "all.csv": "id,owes,note\n1,5,a,\n2,6,b,\n" },
  run: "tpl --data t=some.csv t.sc; tpl --data t=all.csv t.sc",
  out: "1 6 ",
  err: /^tpl: some\.csv:3: this row has more separators than the header, so its cells may be shifted\n {2}put .*\n$/,
});
