// What config files need: YAML as Helm and Ansible read it, JSON with comments, and schemas.

import { dataName, ONE_OF_EACH } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const OLD =
  "a: no\nb: [Yes, OFF, oN, y, 'no']\non: on\nmode: 0440\nzip: 08540\nbig: 1_000\nbits: 0b11\nssh: 22:22\nday: 2026-01-31\n";
const HINT = "  give --yaml=1.1 to read it as Helm and Ansible do, or --yaml=1.2 to keep it as it is\n";
const differs = (where, text) =>
  `tpl: ${where}: YAML 1.1 and 1.2 read ${text} differently, and it is read as in 1.2\n${HINT}`;

for (const shell of ONE_OF_EACH.filter((shell) => shell !== "perl")) {
  scenario(`${shell}: --yaml=1.1 gives tojson and toyaml the values that were meant`, {
    files: {
      "v.yaml": OLD,
      "t.sc": `<$= ${dataName(shell, "v")} |> tojson $>\n<$= m |> toyaml $>`,
      "m.yaml": "mode: 0440",
    },
    run: `tpl -s ${shell} --yaml=1.1 --data v=v.yaml --data m=m.yaml t.sc`,
    out: '{"a":false,"b":[true,false,"oN","y","no"],"on":true,"mode":288,"zip":"08540","big":1000,"bits":3,' +
      '"ssh":"22:22","day":"2026-01-31"}\nmode: 288',
    needs: [shell],
  });
}
scenario("--yaml=1.1: a shell gets numbers as they are spelt, also from front matter and --derive", {
  files: {
    "v.yaml": OLD,
    "p.md": "---\ndraft: no\n---\n",
    "d.yaml.sc": "late: off",
    "t.sc": "<$= $a $mode $draft $late $>",
  },
  run: "tpl --yaml=1.1 --data v.yaml --data p.md --derive d.yaml.sc t.sc",
  out: "false 0440 false false",
});
scenario("without --yaml, a file gets one warning, and a leading zero only where it is converted", {
  files: {
    "v.yaml": OLD,
    "z.yaml": "n: 07\nmode: 0644\n",
    "both.yaml": "mode: 0644\nx: no\n",
    "t.sc": "<$= 1 $>",
    "j.sc": "<$= mode |> tojson $>",
  },
  run: `tpl --data v.yaml t.sc; tpl --yaml=1.2 --data v.yaml t.sc; tpl --data z.yaml t.sc; tpl --data z.yaml j.sc
    tpl --data both.yaml t.sc; tpl -s typescript --data both.yaml t.sc`,
  out: "11164411",
  err: differs("v.yaml:1", "no") + differs("z.yaml:2", "0644") + differs("both.yaml:2", "no") +
    differs("both.yaml:1", "0644"),
});
scenario("a quoted value may go on in a line that starts with a tab", {
  files: { "v.yaml": "a: '{{ x\n\t\tor y }}'\n", "t.sc": "<$= $a $>" },
  run: "tpl --data v.yaml t.sc",
  out: "{{ x or y }}",
});
scenario("--set warns of a zero that may be lost, and of a key in another case", {
  files: { "t.sc": "<$= tag $>", "u.sc": "<$= $tag $>" },
  run: "tpl --set tag=1.20 u.sc; tpl -s typescript --set tag=1.20 t.sc; tpl --set tag=a --set Tag=b u.sc",
  out: "1.201.2a",
  err:
    /^tpl: --set tag gives the number 1\.20, which may lose its last zero\n.*\ntpl: --set Tag adds the key Tag\n {2}did you mean tag\?\n$/,
});
scenario("JSON may have comments and trailing commas, but a folder leaves .jsonc out", {
  files: {
    "d/a.jsonc": '// a\n{ /* b */ "url": "a//b", "l": [1,], }',
    "bad.json": "{} /* a",
    "two.json": "[1,,]",
    "t.sc": "<$= v |> tojson $>",
  },
  run: "for file in d/a.jsonc - d bad.json two.json; do tpl --data v=$file t.sc <d/a.jsonc; done",
  out: '{"url":"a//b","l":[1]}'.repeat(2) + "[]",
  err: [
    /files that end in \.jsonc are left out/,
    /bad\.json:1:4: bad JSON: this comment never closes/,
    /two\.json:1:4: bad JSON: expected a value/,
  ],
  status: 1,
});
scenario("a header whose last column has no name is not taken for a title in silence", {
  files: { "a.csv": "name,\nfig,1\nplum,2\n", "b.csv": "fruit,\nfig,green\nplum,blue\n", "t.sc": "" },
  run: "tpl --data a.csv t.sc; echo $?; tpl --data b.csv t.sc",
  out: "1\n",
  err: [
    /a\.csv:2:1: this row has 2 fields, and the header 1[^]*give each column a name/,
    /b\.csv:1: this row is taken for a title/,
  ],
});
scenario("gfm: a bare link ends where GitHub ends it, and a footnote's label ignores case", {
  files: {
    "p.md": "http://a.example/b: (www.a.example/c_(d)), https://me@a.example/e?f=g&h;\n\nA[^X]\n\n[^x]: Note.\n",
    "t.sc": "<$== $html $>",
  },
  run: `tpl --markdown=gfm --data p.md t.sc | grep -o 'href="h[^"]*\\|Note'`,
  out: 'href="http://a.example/b\nhref="http://www.a.example/c_(d)\nhref="https://me@a.example/e?f=g\nNote\n',
});
scenario("front matter in a format that tpl does not read gets a warning", {
  files: { "p.md": "---js\nconst draft = true;\n---\n", "t.sc": "" },
  run: "tpl --data p.md t.sc",
  err: /^tpl: p\.md:1: tpl does not read front matter that starts with ---js/,
});

const SCHEMA = {
  type: "object",
  additionalProperties: false,
  required: ["image"],
  properties: {
    replicaCount: { type: "integer", minimum: 1, default: 1 },
    image: { $ref: "parts/image.yaml#/definitions/image" },
    ports: { items: { anyOf: [{ type: "integer" }, { type: "null" }] } },
    policy: { enum: ["Always", "Never"], pattern: "^[\\w\\_]+$" },
  },
};
const IMAGE = "definitions:\n  image: {required: [name], properties: {tag: {type: string}}}\n";

for (
  const draft of [
    "draft-04/schema#",
    "draft-06/schema#",
    "draft-07/schema#",
    "draft/2019-09/schema",
    "draft/2020-12/schema",
    "schema#",
  ]
) {
  scenario(`--schema, ${draft}: every violation has a line, and nothing is written`, {
    files: {
      "c/s.json": JSON.stringify({ $schema: `http://json-schema.org/${draft}`, ...SCHEMA }),
      "c/parts/image.yaml": IMAGE,
      "good.yaml": "image: {name: a}",
      "bad.yaml": "image: {tag: 1.2}\nports: [80, secret]\npolicy: always",
      "t.sc": "<$= ${replicaCount-none} $>",
    },
    run: `tpl --schema c/s.json --data good.yaml --depfile d -o o t.sc; cat o; grep -c '^c/s.json:\\|image.yaml:' d
      tpl --schema c/s.json --data bad.yaml --set replicacount=0 -o bad t.sc; echo $?; test ! -e bad`,
    out: "none2\n1\n",
    err: [
      "replicacount is not a known key; did you mean replicaCount?",
      "image.name is missing",
      "image.tag must be a string, and is a number",
      "ports[1] must be a whole number or null, and is a string",
      'policy must be one of "Always", "Never"',
    ].map((line) => `tpl: c/s.json: ${line}\n`).join(""),
  });
}
scenario("--schema with a name checks that variable, and can be repeated", {
  files: { "s.yaml": "{properties: {n: {maximum: 1}}}", "t.sc": "" },
  run: "tpl --schema v=s.yaml --schema w=s.yaml --set n=5 --set v.n=2 t.sc",
  err: "tpl: s.yaml: v.n must be <= 1\ntpl: s.yaml: there is no data named w\n",
  status: 1,
});
scenario("a schema is never fetched, and one that cannot be used is named", {
  files: { "far.json": '{"$ref": "https://schemas.invalid/a.json"}', "bad.json": '{"type": "text"}', "t.sc": "" },
  run: "tpl --schema far.json t.sc; tpl --schema bad.json t.sc",
  err: [
    /^tpl: far\.json: it refers to https:\/\/schemas\.invalid\/a\.json, and tpl never fetches/,
    /bad\.json: this schema cannot be used/,
  ],
  status: 1,
});
scenario("an override that misses the name of the values gets a warning", {
  template: "<$= $Values_image_tag $>",
  files: { "v.yaml": "image: {tag: a}", "p.yaml": "image: {tag: b}" },
  run:
    `try() { tpl --data Values=v.yaml "$@" t.sc; }; try --set image.tag=c; try --merge p.yaml; try --merge Values=p.yaml`,
  out: "aab",
  err: "tpl: --set adds the key image, and does not change Values.image\n  write --set Values.image…\n" +
    "tpl: --merge adds the key image, and does not change Values.image\n  write --merge Values=p.yaml\n",
});
