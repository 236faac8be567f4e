// YAML as people write it for Helm, Compose and CloudFormation.

import { gives, refuses } from "../support/data_files.ts";

function reads(name, text, data, err = "") {
  gives(`yaml: ${name}`, { "v.yaml": text }, "--data v.yaml", data, err);
}

reads(
  "a closing bracket under its key",
  'web:\n  run: [\n    "a", # not ]\n    ["b"],\n  ]\n  env: {\n    k: 1\n  }\n',
  {
    web: { run: ["a", ["b"]], env: { k: 1 } },
  },
);
reads("items under their key, with CRLF", "a: [\r\n1,\r\n2\r\n]\r\nb: {\r\nc: 3\r\n}\r\n", { a: [1, 2], b: { c: 3 } });
reads("brackets in a block scalar keep their place", "a: [\n  1\n]\nb: |\n  k: [\n  ]\nc: [\n]\n", {
  a: [1],
  b: "k: [\n]\n",
  c: [],
});
refuses("v.yaml", "a: [1, 2\nb: 3\n", /^tpl: v\.yaml:2:1: .*inside brackets or quotes[^]*close the bracket/);
refuses("v.yaml", 'z: 0\na: "x\nb: y"\n', /^tpl: v\.yaml:3:1: .*inside brackets or quotes/);
refuses("v.yaml", "a: [\n  1\n]\nb: c: d\n", /^tpl: v\.yaml:4:5: bad YAML[^]*a colon in quotes/);

reads(
  "an unknown tag is left out, with one warning for each tag",
  "a: !Ref Store\nb: !Ref 80\nc: !GetAtt [x, y]\n",
  { a: "Store", b: 80, c: ["x", "y"] },
  /^tpl: v\.yaml:1: the YAML tag !Ref is not known.*\n.*in quotes.*\ntpl: v\.yaml:3: the YAML tag !GetAtt .*\n.*\n$/,
);
reads("the standard tags give no warning", "a: !!set {x, y}\nb: !!omap [k: 1]\nc: !!str 1\nd: !!int '2'\n", {
  a: { x: null, y: null },
  b: [{ k: 1 }],
  c: "1",
  d: 2,
});
refuses("v.yaml", "a: !!int x\n", /^tpl: v\.yaml:1:4: .*cannot have the tag !!int/);
gives("yaml: --quiet hides a warning", { "v.yaml": "a: !Ref b\n" }, "--quiet --data v.yaml", { a: "b" });

reads(
  "of two merge lines the later wins, in a list the first, and a map's own key over all",
  "a: &a {k: 1}\nb: &b {k: 2}\nlines:\n  <<: *a\n  <<: *b\nlist:\n  <<: [*a, *b]\nown:\n  k: 3\n  <<: *a\n",
  { a: { k: 1 }, b: { k: 2 }, lines: { k: 2 }, list: { k: 1 }, own: { k: 3 } },
);
refuses("v.yaml", "a:\n  <<: 1\n", /^tpl: v\.yaml:2:3: .*<< takes a map/);

reads("a placeholder in quotes", 'a: "{{ x }}"\nb: x{{ y }}\nc: ${{ z }}\n', {
  a: "{{ x }}",
  b: "x{{ y }}",
  c: "${{ z }}",
});
refuses("v.yaml", "a: 1\nb: 2\nhost: {{ name }}\n", /^tpl: v\.yaml:3:\d+: .*starts with \{ or \[ in quotes/);
refuses("v.yaml", "a: 1\nhost: {{ name }}.example\n", /^tpl: v\.yaml:2:\d+: [^]*starts with \{\{ in quotes/);
refuses("v.yaml", "a: 1\n{{- if x }}\nb: 2\n", /^tpl: v\.yaml:2:\d+: [^]*a template's tag/);
refuses("v.yaml", "user: @ann\n", /^tpl: v\.yaml:1:7: [^]*starts with @/);

reads("a no-break space inside a value is text", "a: 1\xa0km\nb: '\xa02'\n", { a: "1\xa0km", b: "\xa02" });
refuses("v.yaml", "a: 1\nb:\xa02\nc: 3\n", /^tpl: v\.yaml:2:3: [^]*a no-break space \(U\+00A0\): type a plain space/);
refuses("v.yaml", "a: 1\nb: \x1b[1m\n", /^tpl: v\.yaml:2:4: [^]*a control character \(U\+001B\): delete it/);
reads(
  "an invisible character in place of indentation",
  "a:\n\xa0b: 1\n",
  { a: null, "\xa0b": 1 },
  /^tpl: v\.yaml:2: an invisible character is read as part of 'b'\n.*no-break space.*\n$/,
);
reads(
  "an invisible character that makes a string of false",
  "a: 1\nb: false\u200b\n",
  { a: 1, b: "false\u200b" },
  /^tpl: v\.yaml:2: an invisible character .*\n.*a zero-width space \(U\+200B\): delete it\n$/,
);
