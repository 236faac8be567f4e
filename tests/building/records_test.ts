// --each, and what else shapes the outputs of a build.

import { assert, assertEquals } from "@std/assert";
import { Places } from "../../engine/outputs/plan/destinations.ts";
import { tasksOfRecords } from "../../engine/outputs/plan/records.ts";
import { TemplateError } from "../../mod.ts";
import { LANGUAGES, ONE_OF_EACH } from "../support/languages.ts";
import { seeded } from "../support/random.ts";
import { inSandbox, scenario } from "../support/scenario.ts";

const LIST = "find . -type f | LC_ALL=C sort";
const PEOPLE = { "people.csv": "id,First Name\n1,Ann\n2,Bo\nx/3,Cy\n" };

for (const shell of ONE_OF_EACH) {
  scenario(`${shell}: --each gives the item in place of its list`, {
    files: {
      "t.sc": `<$= ${LANGUAGES[shell].nested} $> <$= ${LANGUAGES[shell].argument} $>\n#|\ncat "$TPL_DATA"\n|#\n`,
      "d.json": '{"site": {"name": "n", "all": [{"port": 1}, {"port": 2}]}}',
    },
    run: `tpl -s ${shell} --data d.json --each db=site.all t.sc a`,
    out: [1, 2].map((n) => `${n} a\n{"site":{"name":"n"},"db":{"port":${n}}}\n`).join(""),
    needs: [shell],
  });
}
scenario("--each: a path for each record, with --check and --depfile", {
  files: { ...PEOPLE, "t.sc": "<$= $p_First_Name $>\n" },
  run:
    `set -- --data people.csv --each p=people -o 'o/{p.id}-{p.First Name}.txt'; tpl "$@" --depfile d t.sc; head -n 1 d
    (cd o; ${LIST}); tpl --check "$@" t.sc; echo old >o/2-Bo.txt; tpl --check "$@" t.sc`,
  out: "o/1-Ann.txt o/2-Bo.txt o/x/3-Cy.txt: \\\n./1-Ann.txt\n./2-Bo.txt\n./x/3-Cy.txt\n" +
    "--- o/2-Bo.txt\n+++ o/2-Bo.txt\n@@ -1 +1 @@\n-old\n+Bo\n",
  status: 1,
});
scenario("--each: standard output is in order, and a failing record is named and stops no other", {
  files: {
    "t.sc":
      "#!tpl --each n=l\n<$= $n $><$ case $n in 1) until [ -e 3 ]; do sleep 0.05; done;; 2) exit 7;; 3) touch 3; yes | head -n 900000;; esac $>\n",
    "l.yaml": "[1, 2, 3, 4]",
  },
  run: "tpl -j3 --data l.yaml t.sc | uniq; echo $PIPESTATUS; tpl --data l.yaml t.sc 2>&- | head -n 1; echo $PIPESTATUS",
  out: "1\n3y\ny\n\n4\n1\n1\n141\n",
  err: "tpl: t.sc: record 2 of l: the template ended with status 7, so its output is not written\n",
});
for (
  const [items, pattern, err] of [
    [["ok", "../evil"], "o/{p}", /record 2 of l: \{p\} has a \.\. part: "\.\.\/evil"/],
    [["ok", "/abs"], "o/{p}", /is an absolute path/],
    [["ok", ""], "o/{p}", /is empty/],
    [[{ a: 1 }, {}], "o/{p.a}", /\{p\.a\} is missing/],
    [[{ a: 1 }], "o/{p}", /is a list or a map/],
    [["ok", "."], "o/.{p}/x", /would be outside o\//],
    [["ok", "link/x"], "o/{p}", /would be outside o\//],
    [["ok", "a/"], "o/{p}", /names no file/],
    [["a/b", "a//b"], "o/{p}", /record 2 of l: o\/a\/b clashes with the output of record 1/],
    [["a/b", "a"], "o/{p}", /clashes/],
    [["a", "b"], "o/fixed", /clashes.*\n.*put \{p\.FIELD\}/],
    [["a"], "o/{q}", /does not start with the item's name/],
    ["a", "o/{p}", /l is not a list or a map/],
  ]
) {
  scenario(`--each: ${JSON.stringify(items)} with ${pattern} writes nothing`, {
    files: { "t.sc": "<$ touch ran $>", "d.json": JSON.stringify({ l: items }) },
    run: `mkdir o; ln -s .. o/link; tpl --data d.json --each p=l -o '${pattern}' t.sc; echo $?; ${LIST}`,
    out: "1\n./d.json\n./t.sc\n",
    err,
  });
}

Deno.test("mangled output patterns and values give paths inside their folder, or a clear error", () =>
  inSandbox({}, ({ work }) => {
    const random = seeded(10);
    const seen = new Set();
    for (let round = 0; round < 3000; round++) {
      const pattern = `${work}/o/{p.a}${
        random.text(["{p.a}", "{p}", "{", "}", ".", "..", "/", "x", "{p.", "{p.b.0}"], 4)
      }`;
      const value = () => random.text([".", "..", "/", "a", "b", " ", "\0", "\n", "{p.a}", "\udce9"], 3);
      const items = [0, 1].map(() => new Map([["a", value()], ["b", [value()]]]));
      try {
        const task = { source: "t", output: pattern };
        const tasks = tasksOfRecords(task, { item: "p", list: ["l"] }, new Map([["l", items]]), new Places([]), "");
        const paths = tasks.map(({ output }) =>
          new URL(`file://${output.split("/").map(encodeURIComponent).join("/")}`).pathname
        );
        assert(paths[0] !== paths[1] && paths.every((path) => path.startsWith(`${work}/o/`)), `${paths}`);
        seen.add("paths");
      } catch (error) {
        assert(error instanceof TemplateError, `${pattern}: ${error}`);
        seen.add("error");
      }
    }
    assertEquals(seen.size, 2);
  }));

const BLOG = {
  "posts/a.md": "A",
  "posts/b.md": "B",
  "s/p/{post.slug}.txt.sc": "#!tpl --each post=posts\n<$ printf $post_slug >>log $><$= $post_text $>",
  "s/index.sc": "<$ printf i >>log; each p in posts; do $><$= $p_text $><$ done $>",
};
scenario("in a folder, the first line's --each needs a place in the name, and other braces are text", {
  files: { ...BLOG, "s/{x}.sc": "x", "s/bad.sc": "#!tpl --each post=posts\n", "s/p/b.txt": "rival" },
  run: `tpl --data posts --out-dir 'o{a}' s; echo $?; cd o*; ${LIST}`,
  out: "1\n./index\n./p/a.txt\n./{x}\n",
  err: [/s\/bad\.sc: with --each/, /p\/b\.txt: .* would both write it/],
});
scenario("--watch follows a data folder, and redoes only the changed record and the lists", {
  files: BLOG,
  run: `tpl -j1 --watch --data posts --out-dir o s & await '[ -e o/p/b.txt ]'
    printf 2 | save posts/a.md; await 'grep -q 2 o/p/a.txt'
    mkdir sub; printf C >sub/c.md; mv sub posts; await '[ -e o/p/sub/c.txt ]'; kill $!; wait $!; cat o/index log`,
  out: "2BCiabiaisub/c",
});
scenario("a record from a data folder is named by its file", {
  template: "<$ tpl_has p_title || exit 3 $>",
  files: { "posts/a.md": "---\ntitle: A\n---\n", "posts/old/b.md": "b" },
  run: "tpl --data posts --each p=posts t.sc; tpl --data posts --each p=posts -o '{p.title}' t.sc",
  err:
    "tpl: t.sc: record 2 of posts (posts/old/b.md): the template ended with status 3, so its output is not written\n" +
    "tpl: t.sc: record 2 of posts (posts/old/b.md): {p.title} is missing\n  the record's fields are text, html, slug\n",
  status: 1,
});
scenario("--exclude and --keep", {
  files: Object.fromEntries(
    ["_redirects", "_no", "a.bak", "d/b.bak", "d/robots.bak", "d/x/y", "x/y", "_a/logo", "_a/no", "tmp/z", "d/tmp"]
      .map((name) => [`s/${name}`, ""]),
  ),
  run:
    `tpl --exclude '*.bak' --exclude d/x --exclude tmp/ --keep _redirects --keep 'robots.*' --keep _a/logo --out-dir o s s/a.bak
    cd o; ${LIST}`,
  out: "./_a/logo\n./_redirects\n./d/robots.bak\n./d/tmp\n./x/y\n",
});
scenario("--mode: new or old, changed or not, and never more open for a moment", {
  files: {
    "t.sc": "s",
    "big.sc": "<$ yes | head -n 900000; stat -c %a .tpl-* >&2 $>",
    same: "s",
    "s/run.sc": "#!/usr/bin/env -S tpl --mode 755\n#!/bin/sh\necho hi\n",
    "s/key.sc": "k",
  },
  run: `umask 022; tpl --check --mode 600 -o same t.sc; tpl --mode 600 -o same t.sc; tpl --mode 0640 -o big big.sc
    chmod 604 s/key.sc; tpl --out-dir a s; a/run; tpl --mode source --out-dir b s; stat -c %a same big a/key b/key
    chmod +x s/run.sc; s/run.sc | tail -n 1`,
  out: "File same has mode 644, not 600\nhi\n600\n640\n644\n604\necho hi\n",
  err: "600\n",
});
scenario("--emit -o makes a new file executable, and leaves an old one's mode", {
  files: { "t.sc": "<$= $1 $>", old: "" },
  run: "umask 027; tpl --emit -o new t.sc; chmod 600 old; tpl --emit -o old t.sc; ./new a; stat -c ' %a' new old",
  out: "a 750\n 600\n",
});

for (
  const args of [
    ...["-i -o o", "-i --out-dir o", "-i --emit", "-i --each a=b", "-i --mode 600", "-i --cgi", "-i --syntax esh"],
    ...["--each a=b --out-dir o", "--each a=b --emit", "--each a", "--cgi --emit", "--cgi -o o", "--cgi --each a=b"],
    ...["--depfile d", "--depfile d -o -", "--depfile d --out-dir o", "--depfile d -o o --check", "--mode 600"],
    ...[
      "--mode 1777 -o o",
      "--exclude x",
      "--keep x -o o",
      "--tags x",
      "--tags '{ }' --syntax esh",
      "--data-encoding utf-8",
    ],
  ]
) {
  scenario(`bad usage: tpl ${args}`, {
    template: "<$ touch ran $>",
    run: `tpl ${args} t.sc; echo $?; ls`,
    out: "2\nt.sc\n",
    err: /^tpl: --\w/,
  });
}
scenario("-D wins over a record's field too", {
  files: { ...PEOPLE, "t.sc": "<$= $p_id $>" },
  run: "tpl --data people.csv --each p=people -D p_id=. t.sc",
  out: "...",
  err: /^tpl: t\.sc:1: -D p_id hides the key p\.id,/,
});
scenario("--each takes a map, and gives its keys", {
  template: "<$= $name=$s_port $>\n",
  files: { "v.yaml": "name: hidden\nservices: {web: {port: 80}, my db: {port: 5432}}" },
  run:
    "tpl --data v.yaml --each name,s=services t.sc; tpl --data v.yaml --each name,s=services -o 'o/{name}' t.sc; ls o",
  out: "web=80\nmy db=5432\nmy db\nweb\n",
});
scenario("KEY is the index in a list, also on a first line", {
  files: { "s/{i}-{v}.sc": "#!tpl -s python3 --each i,v=l\n<$= i + 1 $>", "v.yaml": "l: [a, b]" },
  run: "tpl --data v.yaml --out-dir o s; ls o; cat o/*",
  out: "0-a\n1-b\n12",
  needs: ["python3"],
});
scenario("a key cannot lead out of the folder, and KEY cannot be ITEM", {
  template: "x",
  files: { "v.yaml": "m: {../up: 1}" },
  run: "tpl --data v.yaml --each k,v=m -o 'o/{k}' t.sc; tpl --data v.yaml --each k,k=m t.sc",
  status: 2,
  err: 'tpl: t.sc: record "../up" of m: {k} has a .. part: "../up"\n' +
    "tpl: --each needs two different names for KEY and ITEM; not 'k,k=m'\n",
});
scenario("a field in a path is spelt as the data or the shell has it", {
  template: "x",
  files: { "v.yaml": "l: [{First Name: ann, home: {zip-code: 7}}]" },
  run: `tpl --data v.yaml --each r=l -o 'o/{r.First Name}-{r.First_Name}-{r.home.zip_code}-{r.home_zip_code}' t.sc; ls o
    tpl --data v.yaml --each r=l -o 'o/{r.first}' t.sc`,
  out: "ann-ann-7-7\n",
  status: 1,
  err: "tpl: t.sc: record 1 of l: {r.first} is missing\n  the record's fields are First Name, home\n",
});
scenario("an output called - is a file", {
  template: "<$= $r $>",
  files: { "v.yaml": "l: ['-']", "s/-.sc": "rendered" },
  run: "tpl --data v.yaml --each r=l -o '{r}' t.sc; echo :; cat ./-; tpl --out-dir . s; echo :; cat ./-",
  out: ":\n-:\nrendered",
});
