// A name in shell code that does not give the data which it seems to name gets a warning, and a correct one does not.

import { SHELLS } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const DATA = {
  "d.json": JSON.stringify({
    "app-name": "shop",
    "Émile": 1,
    db: { host: "h", "max-size": 5, user: "u" },
    db_host: "flat",
    db_user: "u",
    image: { name: "n" },
    file: "report",
    "file.txt": "other",
    words: ["a", "b"],
    rows: [{ "Prénom": "Ada", "First Name": "A", "名前": "n", "住所": "a", slug: "s" }],
    mixed: [{ v: { k: 1 } }, { v: "text" }],
    tree: { kids: [{ kids: ["leaf"] }] },
    resources: { cpu: 1 },
  }),
};
const inRows = (code) => `<$ each r in rows; do $>${code}<$ done $>`;
const NOT_A_NAME = ", since a shell's names hold only A-Z, a-z, 0-9 and _";
const LOAD = "load the file under a name, as in --data v=FILE, and write";

/** A template, what it writes all the same, and the reason and the hint of its warning. */
const MISTAKES = [
  ["<$= $image.name $>", ".name", `$image.name does not give image.name${NOT_A_NAME}`, "write $image_name"],
  [
    '<$ echo "$image.name.png" $>',
    ".name.png\n",
    `$image.name does not give image.name${NOT_A_NAME}`,
    "write $image_name",
  ],
  ["<$= ${db_max-size} $>", "size", `\${db_max-size} does not give db.max-size${NOT_A_NAME}`, "write $db_max_size"],
  ["<$= $rows[0].slug $>", "[0].slug", `$rows[0].slug does not give rows.0.slug${NOT_A_NAME}`, "write $rows_0_slug"],
  ["<$ tpl_count image.name $>", "0\n", `image.name does not give that data${NOT_A_NAME}`, "write image_name"],
  [inRows("<$= $r_Prénom $>"), "énom", `$r_Prénom does not give r.Prénom${NOT_A_NAME}`, "write $r_Pr_nom"],
  [
    inRows("<$= $r_First Name $>"),
    " Name",
    `$r_First Name does not give r.First Name${NOT_A_NAME}`,
    "write $r_First_Name",
  ],
  [
    inRows("<$= $r_住所 $>"),
    "住所",
    `$r_住所 does not give r.住所${NOT_A_NAME}`,
    "it has no variable of its own; use each KEY ITEM in r",
  ],
  [
    "<$= ${app-name} $>",
    "name",
    `\${app-name} does not give app-name${NOT_A_NAME}`,
    `${LOAD} $v_app_name or use each KEY ITEM in v`,
  ],
  ["<$= $Émile $>", "$Émile", `$Émile does not give Émile${NOT_A_NAME}`, `${LOAD} $v__mile or use each KEY ITEM in v`],
  [
    '<$ [ -n "${resources-}" ] || echo "$resources" $>',
    "\n",
    "$resources is never set, since resources is a map",
    "test it with tpl_has resources, and write it with resources |> toyaml",
  ],
  [
    "<$= $(echo $rows) $>",
    "",
    "$rows is never set, since rows is a list of maps or lists",
    "test it with tpl_has rows, and write it with rows |> toyaml",
  ],
  [
    inRows("<$= $r $>"),
    "",
    "$r is never set, since r is a map",
    "test it with tpl_has r, and write it with r |> toyaml",
  ],
  [
    "<$= $db_host $>",
    "flat",
    "the keys db.host and db_host share the variable db_host",
    "rename one of the keys, or reach each by a loop: each KEY ITEM in NAME",
  ],
];

for (const [template, out, reason, hint] of MISTAKES) {
  scenario(`a shell template is warned of ${template}`, {
    template: `\n${template}`,
    files: DATA,
    run: "tpl -s dash --data d.json t.sc; tpl -q -s dash --data d.json t.sc",
    out: `\n${out}`.repeat(2),
    err: `tpl: t.sc:2: ${reason}\n  ${hint}\n`,
  });
}

const CORRECT = [
  [
    "<$= $file.txt $file-2 ${file-none} ${none-name} $image_name.png $words $db_user $>",
    "report.txt report-2 report name n.png a\nb u",
  ],
  ["<$= ${resources+set} ${image_name:-$image} '$resources' \\$resources $>", " n $resources $resources"],
  ["<$ # $resources $db.host\n$><$= $(echo a # $resources\n) $>", "a"],
  ["<$ image=own $><$= $image.name $>", "own.name"],
  ["<$ for db in x; do $><$= $db.host $><$ done; echo y | { read -r rows; echo $rows; } $>", "x.hosty\n"],
  ["<$ each db v in image; do $><$= $db=$v $><$ done $>", "name=n"],
  ["<$ each m in mixed; do $><$= $m_v $><$ done $>", "text"],
  ["<$ f() { each tree in tree_kids; do $><$= $tree $><$ tpl_has tree_kids && f; done; }; f $>", "leaf"],
  [inRows("<$= $r_slug.html $r_Pr_nom $r_First_Name $>"), "s.html Ada A"],
  ["<$ tpl_has resources && $><$= resources |> toyaml $>", "cpu: 1"],
  ["#|:sh\nresources=1; echo $resources $rows\n|#\n", "1\n"],
  ["<$ cat <<'E'\n$resources\nE\n$>", "$resources\n"],
];

scenario("correct shell templates get no warning", {
  files: { ...DATA, ...Object.fromEntries(CORRECT.map(([template], n) => [`${n}.sc`, template])) },
  run: `for n in $(seq 0 ${CORRECT.length - 1}); do tpl --data d.json $n.sc; printf '|'; done`,
  out: CORRECT.map(([, out]) => `${out}|`).join(""),
});

scenario("a warning names the line inside a tag or a block", {
  template: "<$ :\n: $image $>\n#|\n:\n: $resources\n|#\n",
  files: DATA,
  run: "tpl --data d.json t.sc 2>&1 | grep -o '^tpl: t.sc:[0-9]*'",
  out: "tpl: t.sc:2\ntpl: t.sc:5\n",
});

scenario("a -D that hides a nested key is named, and --set is not", {
  files: { ...DATA, a: "<$= $image_name $>", b: "<$= image |> toyaml $>" },
  run: "for t in a b; do tpl --data d.json -D image_name=x $t; tpl --data d.json --set image.name=x $t; done",
  out: 'xxname: "n"name: x',
  err: ["a", "b"].map((name) =>
    `tpl: ${name}:1: -D image_name hides the key image.name, but does not change it\n  use --set image.name=VALUE\n`
  ).join(""),
});

scenario("each over the list that --each replaced is warned of once, and a second name works", {
  files: {
    "posts.json": '[{"n": 1}, {"n": 2}]',
    a: "<$ each p in posts; do $><$= $p_n $><$ done $>;",
    b: "<$ each p in all_posts; do $><$= $p_n $><$ done $>;",
  },
  run: "for t in a b; do tpl --data posts=posts.json --data all_posts=posts.json --each post=posts $t; done",
  out: ";;12;12;",
  err: "tpl: a:1: --each has replaced posts by its record post, so posts is not set\n" +
    "  load the list under a second name too, as in --data all_posts=PATH\n",
});

scenario("a field that is a map in only some records of --each gets no warning", {
  template: "<$= $m_v $>;",
  files: DATA,
  run: "tpl --data d.json --each m=mixed t.sc",
  out: ";text;",
});
scenario("a value that lacks its $ gets a warning, and so does a $ after tpl_has", {
  template: "<$= port $>\n<$ each s in l; do $><$= s_n |> quote $><$ done $>\n<$ tpl_has $tls || echo off $>",
  files: {
    "v.yaml": "{port: 80, tls: true, l: [{n: a}], which: tls}",
    "ok.sc": '<$= word $><$= port |> tojson $><$ tpl_has "$which" && echo on $>',
  },
  run: "tpl --data v.yaml t.sc; tpl --data v.yaml ok.sc",
  out: 'port\n"s_n"\noff\nword80on\n',
  err: "tpl: t.sc:1: this writes the word port, and not the data of that name\n  write $port\n" +
    "tpl: t.sc:2: this writes the word s_n, and not the data of that name\n  write $s_n\n" +
    "tpl: t.sc:3: tpl_has takes a name, and $tls gives it a value\n  write tpl_has tls\n",
});
scenario("a field that no item has gets a warning if another is spelt nearly so", {
  template: "<$ tpl_has m_Owes || tpl_has m_draft || tpl_has m_ip || tpl_has m_Due || echo $m_first_name. $>",
  files: { "rows.csv": "id,First Name,Owed,date,Due (€)\n1,Ann,2,today,1\n2,Bo,3,today,1\n" },
  run: "tpl --data rows.csv --each m=rows t.sc",
  out: ".\n.\n",
  err: "tpl: t.sc:1: no item has the field m_Owes\n  did you mean m_Owed?\n" +
    "tpl: t.sc:1: no item has the field m_Due\n  did you mean m_Due____?\n" +
    "tpl: t.sc:1: no item has the field m_first_name\n  did you mean m_First_Name?\n",
});

const SKIPPING = [
  "tpl_has m_Owes || exit 0",
  "tpl_has m_Owes && exit",
  "if ! tpl_has m_Owes; then exit 0; fi",
];
for (const code of SKIPPING) {
  scenario(`a column that the table lacks gets a warning in: ${code}`, {
    template: `<$ ${code} $>`,
    files: { "rows.csv": "id,Balance (€)\n1,2\n2,\n", "good.tsv": "id\tOwes\n1\t\n", "rows.yaml": "[{id: 1}]" },
    run: "for data in rows.csv good.tsv rows.yaml; do tpl --data rows=$data --each m=rows t.sc; echo $?; done",
    out: "0\n0\n0\n",
    err: "tpl: t.sc:1: the table has no column for m_Owes, so this test fails for every row\n" +
      "  its columns are m_id, m_Balance____\n",
  });
}

for (const shell of SHELLS) {
  scenario(`${shell}: --strict names the null or the item that leaves a variable unset`, {
    files: {
      "d.yaml": "env: {A: 1, EMPTY: }",
      "posts/a.md": "---\ntitle: A\n---\n",
      "posts/b.md": "b",
      "null.sc": "<$= $env_EMPTY $>",
      "item.sc": "\n<$ each k v in env; do $><$= $v $><$ done $>",
      "field.sc": "<$ each p in posts; do $><$= $p_title $><$ done $>",
      "misspelt.sc": "<$ each p in posts; do $><$= $p_heading $><$ done $>",
      "mended.sc": "<$ each k v in env; do $>[<$= ${v:-} $>]<$ done $>",
    },
    run: `for t in null item field misspelt mended; do
        tpl -s '${shell}' --strict --data d.yaml --data posts -o o $t.sc 2>&1 | grep -B 1 '^  write'
      done; cat o`,
    out: "tpl: null.sc:1: env_EMPTY is null in the data, and a null leaves its variable unset\n" +
      "  write ${env_EMPTY:-}, or test it first with tpl_has env_EMPTY\n" +
      'tpl: item.sc:2: item "EMPTY" of env has no value for v\n' +
      "  write ${v:-}, or test it first with tpl_has v\n" +
      "tpl: field.sc:1: item 2 of posts (posts/b.md) has no value for p_title\n" +
      "  write ${p_title:-}, or test it first with tpl_has p_title\n[1][]",
    needs: [shell],
  });
}
scenario("a key that the shell keeps gets a warning where the template names it", {
  files: { a: "\n<$= $UID $>", b: "<$= $env_UID $>", "d.env": "UID=4321" },
  run: "tpl -s bash --data d.env a >/dev/null; tpl -s bash --data env=d.env b; tpl -s dash --data d.env a",
  out: "4321\n4321",
  err: /^tpl: a:2: the shell keeps \$UID for itself.*\n.*\$env_UID\n$/,
});
