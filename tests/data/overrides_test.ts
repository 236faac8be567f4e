// Lists and JSON in --set, and what --merge cannot merge.

import { gives } from "../support/data_files.ts";
import { scenario } from "../support/scenario.ts";

const VALUES = { "v.yaml": "list: [a, b]\nmap: {k: 1}\ntext: x\n" };

gives("--set makes lists with brackets, and maps with dots", {}, "--set 'a[0]=x' --set 'a[1].b[0][0]=1' --set c.0=y", {
  a: ["x", { b: [[1]] }],
  c: { 0: "y" },
});
gives(
  "--set takes JSON in place of a list or a map, and nowhere else",
  VALUES,
  `--data v.yaml --set 'list=[]' --set 'map={"z": [1.10]}' --set 'text=[1]' --set 'new={}'`,
  '{"list":[],"map":{"z":[1.10]},"text":"[1]","new":"{}"}',
);

for (
  const [assignment, err] of [
    ["list={a,b}", /^tpl: --set list replaces a list or a map, so its value must be JSON.*\n.*list=\["a", "b"\]/],
    ["list[3]=x", /^tpl: cannot set list\[3\]: list is a list, so its key is a number up to 2\n$/],
    ["map[0]=x", /^tpl: cannot set map\[0\]: map is a map, not a list\n$/],
    ["text[0]=x", /^tpl: cannot set text\[0\]: text is not a map or a list\n$/],
  ]
) {
  scenario(`--set ${assignment} is refused`, {
    template: "x",
    files: VALUES,
    run: `tpl --data v.yaml --set '${assignment}' t.sc`,
    err,
    status: 2,
  });
}

gives(
  "--merge of several documents gets a warning",
  { "p.yaml": "a: 1\n---\nb: 2\n" },
  "--merge p.yaml",
  { p: [{ a: 1 }, { b: 2 }] },
  /^tpl: p\.yaml:3: --merge takes several YAML documents as one list.*\n.*one --merge for each file\n$/,
);
gives(
  "--merge of a folder gets a warning",
  { "d/p.yaml": "a: 1\n" },
  "--merge d",
  { d: [{ a: 1, slug: "p" }] },
  /^tpl: d: --merge takes a folder as one list.*\n.*one --merge for each file.*\n$/,
);
gives(
  "--merge of one document between marks, or of a list, gets no warning",
  { "p.yaml": "---\na: 1\n---\n", "l.yaml": "- x\n" },
  "--merge p.yaml --merge l.yaml",
  { a: 1, l: ["x"] },
);
