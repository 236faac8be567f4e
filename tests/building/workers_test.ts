// A page of a build gives the same bytes, messages and status as it does alone, whatever the pages before it did.

import { assert, assertEquals } from "@std/assert";
import { DEEDS } from "../support/deeds.ts";
import { testedIn } from "../support/languages.ts";
import { dataOf, seeded } from "../support/random.ts";
import { inSandbox, IS_THOROUGH, scenario, test } from "../support/scenario.ts";

const FORKING = ["python3", "ruby", "perl"];
const tag = (code) => `<$ ${code}\n$>`;
const pages = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`s/${n}.sc`, text(n)]));

const postOf = (n) => ({ title: `Post é ${n}`, size: n, tags: ["a", "b"], text: "Some words. ".repeat(40) });
const DATA = {
  "d.json": JSON.stringify({
    site: { name: "Site", tags: ["x", "y"] },
    posts: Array.from({ length: 150 }, (_, n) => postOf(n)),
  }),
  "reads.sh": 'echo "$posts_9_title"\n',
};

function shuffled(items, random) {
  return items.map((item) => [random.below(1000), item]).sort(([a], [b]) => a - b).map(([, item]) => item);
}

/** What a shell says of a command that a signal has ended. */
const SIGNAL_NOTE = /^(?:Killed|Terminated)\n/gm;
const FAILURE = /^tpl: .*the template ended with status (\d+), so o\/(\d+) is not written\n/gm;

/** `alone(n)` is the command for page n by itself, and each of `builds` must write the same to o/n. */
async function assertSameAsAlone({ run }, labels, alone, builds) {
  const expected = [];
  for (const n of labels.keys()) expected.push(await run(alone(n)));
  assert(expected.filter(({ status, out }) => status === 0 && out.includes("Site")).length > labels.length / 3);

  for (const build of builds) {
    const { err } = await run(`rm -rf o; ${build}`);
    const statuses = new Map(Array.from(err.matchAll(FAILURE), ([, status, n]) => [Number(n), Number(status)]));
    const outputs = (await run(`for n in $(seq 0 ${labels.length - 1}); do cat o/$n; printf '\\0'; done`)).out.split(
      "\0",
    );
    expected.forEach(({ status, out }, n) => {
      const actual = { status: statuses.get(n) ?? 0, out: outputs[n] };
      assertEquals(actual, { status, out: status === 0 ? out : "" }, `${build}: ${labels[n]}`);
    });
    const linesOf = (text) => text.replace(FAILURE, "").replace(SIGNAL_NOTE, "").split("\n").sort();
    assertEquals(linesOf(err), linesOf(expected.map(({ err }) => err).join("")), build);
  }
}

for (const [shell, { looks, deeds, meddles, computed = [], when }] of testedIn(DEEDS)) {
  const start = `#!tpl -s ${shell}\n${looks.map(tag).join("")}`;

  test(`${shell}: a page in a folder is the same as alone`, [shell], () => {
    const random = seeded(21);
    const someMeddles = shuffled(meddles, random).slice(0, shell === "/bin/sh" ? Infinity : 3);
    const codes = shuffled([...deeds, ...computed, ...someMeddles], random).slice(0, IS_THOROUGH ? Infinity : 8);
    // What `looks` does could by itself keep a worker from its quick ways.
    const files = pages(codes.length, (n) => `${start.replace(n % 2 ? tag(looks[1]) : "", "")}${tag(codes[n])}end\n`);
    const builds = ["-j1", "-j3 --timeout 100"].map((options) => `tpl ${options} --data d.json --out-dir o s`);
    const alone = (n) => `tpl --data d.json s/${n}.sc`;
    return inSandbox({ ...DATA, ...files }, (sandbox) => assertSameAsAlone(sandbox, codes, alone, builds));
  });

  test(`${shell}: a record is the same as alone`, [shell], () => {
    const random = seeded(22);
    const codes = [...shuffled(deeds.slice(0, -2), random).slice(0, 4), ...shuffled(meddles, random).slice(0, 4)];
    const branches = codes.map((code, n) => tag(when(n)[0]) + tag(code) + tag(when(n)[1]));
    const records = shuffled([...codes.keys(), -1, -1], random)
      .map((deed, n) => ({ n, deed, text: "long or short ".repeat(random.pick([0, 3, 900])) }));
    const files = {
      "t.sc": `${start}${branches.join("")}end\n`,
      "rows.json": JSON.stringify(records),
      ...Object.fromEntries(records.map((record, n) => [`${n}.json`, JSON.stringify(record)])),
    };
    const build = "tpl -j1 -D last=1 --data d.json --data rows=rows.json --each r=rows -o 'o/{r.n}' t.sc";
    const alone = (n) => `tpl -D last=1 --data d.json --data r=${n}.json t.sc`;
    const labels = records.map(({ deed }) => codes[deed]);
    return inSandbox({ ...DATA, ...files }, (sandbox) => assertSameAsAlone(sandbox, labels, alone, [build]));
  });
}

const OWN = {
  python3: {
    ids: "import os, random; print(os.getpid(), os.getppid(), random.random())",
    sleep: "__import__('time').sleep(100)",
  },
  ruby: { ids: 'puts "#{$$} #{Process.ppid} #{rand}"', sleep: "sleep 100" },
  perl: { ids: 'print "$$ ", getppid, " ", rand, "\\n";', sleep: "sleep 100;" },
  "/bin/sh": { ids: "echo $$ $PPID $$", sleep: "sleep 100" },
};

for (const [shell, { ids, sleep }] of Object.entries(OWN)) {
  const page = (...codes) => `#!tpl -s ${shell}\n${codes.map(tag).join("")}`;
  const inShell = DEEDS[shell].shell;

  scenario(`${shell}: one worker starts the pages, and each has its own id and random numbers`, {
    files: pages(4, () => page(ids)),
    run:
      "tpl -j1 --timeout 100 --out-dir o s & wait; for n in 1 2 3; do cut -d' ' -f$n o/* | sort -u | grep -cvx $!; done",
    out: "4\n1\n4\n",
    needs: [shell],
  });
  scenario(`${shell}: a timeout ends its page's processes, and not those of the page before`, {
    files: {
      "s/a.sc": page(inShell("sleep 100 >/dev/null 2>&1 & echo $! >earlier")),
      "s/b.sc": page(inShell("(sleep 100 >/dev/null 2>&1 & echo $! >own)"), sleep),
      "s/c.sc": `${page(inShell(":"))}c`,
    },
    run: "tpl -j1 --timeout 3 --out-dir o s; ls o; gone $(cat own) && ! gone $(cat earlier) && kill $(cat earlier)",
    out: "a\nc\n",
    err: "tpl: s/b.sc: timed out after 3 s\n",
    needs: [shell],
  });
  scenario(`${shell}: a page that ends its worker fails, and the next has a new one`, {
    files: {
      "s/a.sc": page(inShell(`kill -9 $(ps -o ppid= -p ${shell === "/bin/sh" ? "$$" : "$PPID"})`)),
      "s/b.sc": `${page(inShell(":"))}b`,
    },
    run: "tpl -j1 --out-dir o s; echo $?; cat o/*",
    out: "1\nb",
    err: /the process that started a page has ended before it/,
    needs: [shell],
  });
}

for (const shell of FORKING) {
  scenario(`${shell}: a job that one page leaves cannot write into the next`, {
    files: {
      "s/a.sc": `#!tpl -s ${shell}\na${
        tag(DEEDS[shell].shell("(trap '' PIPE; until [ -e go ]; do sleep 0.05; done; echo late; touch over) 2>&- &"))
      }`,
      "s/b.sc": `#!tpl -s ${shell}\nb${tag(DEEDS[shell].shell("touch go; until [ -e over ]; do sleep 0.05; done"))}`,
    },
    run: "tpl -j1 --out-dir o s; cat o/a o/b",
    out: "ab",
    needs: [shell],
  });
}

for (const shell of [...FORKING, "node"]) {
  test(`${shell}: large shared data of any shape reaches a page whole`, [shell], () => {
    const random = seeded(23);
    const many = () => Array.from({ length: 2500 }, () => dataOf(random, 3));
    const map = Object.fromEntries(many().map((item, n) => [`key é ${n}`, item]));
    const data = { all: { first: 1, lists: [2, many(), "\0\n", { map }], long: "x".repeat(70000), last: [] } };
    const value = shell === "perl" ? "$all" : "all";
    const files = { "d.json": JSON.stringify(data), "s/t.sc": `#!tpl -s ${shell}\n<$= ${value} |> tojson $>` };
    return inSandbox(files, async ({ run }) => {
      const alone = await run("tpl --data d.json s/t.sc");
      assert(alone.out.includes('"key é 2499":'));
      assertEquals(await run("tpl --data d.json --out-dir o s; cat o/t"), alone);
    });
  });
}

scenario("workers: a filter that a page has forked is waited for", {
  files: pages(2, () =>
    '#!tpl -s perl\n<$ pipe my $r, my $w; if (!fork) { close $w; open STDIN, "<&", $r; ' +
    'my @lines = <STDIN>; sleep 1; print sort @lines; exit } open STDOUT, ">&", $w; $>b\na\n'),
  run: "tpl -j1 --out-dir o s; cat o/*",
  out: "a\nb\na\nb\n",
  needs: ["perl"],
});
scenario("workers: flags and what an interpreter prints as it starts reach every page", {
  files: {
    "lib/sitecustomize.py": 'print("start", flush=True)',
    "lib/first.rb": 'at_exit { puts "last" }; $id = $$',
    "s/a.sc": "#!tpl -s python3\n<$= 1 $>\n",
    "s/b.sc": "#!tpl -s python3\n<$= 2 $>\n",
    "s/c.sc": "#!tpl -s ruby\n<$= $id == $$ $>\n",
    "s/d.sc": "#!tpl -s 'perl -l'\n<$ print 4 $>",
  },
  run: "PYTHONPATH=lib RUBYOPT=-r./lib/first.rb tpl -j1 --out-dir o s; cat o/*",
  out: "start\n1\nstart\n2\ntrue\nlast\n4\n",
  needs: FORKING,
});
scenario("workers: a file that a page has taken from its temporary folder is not written again", {
  files: {
    "rows.json": JSON.stringify(["ln", "mv", "ln", "cp"].map((take, n) => ({ n, take }))),
    "t.sc": '<$ $r_take "$TPL_DATA" taken$r_n $>',
  },
  run: "tpl -j1 --data rows=rows.json --each r=rows t.sc; cut -c1-11 taken*",
  out: [0, 1, 2, 3].map((n) => `{"r":{"n":${n}\n`).join(""),
});
scenario("workers: more pages leave a job than Deno has threads, and no output is lost", {
  files: pages(40, (n) => `<$ sleep 100 >/dev/null & echo $! >>ids $>${n}\n`),
  run: "tpl -j4 --out-dir o s; kill $(cat ids); cat o/* | sort -u | wc -l",
  out: "40\n",
});
scenario("workers: -j is reached beyond the number of workers", {
  files: pages(16, (n) => `<$ touch up/${n}; until [ $(ls up | wc -l) = 16 ]; do sleep 0.1; done $>${n}\n`),
  run: "mkdir up; tpl -j16 --out-dir o s; cat o/* | wc -l",
  out: "16\n",
});
scenario("workers: a JavaScript page parses shared data only if it uses it", {
  files: {
    ...DATA,
    "count.js": "const { parse } = JSON; JSON.parse = (text) => (globalThis.read = text.length > 9999, parse(text));",
    "s/a.sc": "#!tpl -s node\n<$= site.name $> <$= globalThis.read === true $>\n",
    "s/b.sc": "#!tpl -s node\n<$= posts[1].size $> <$= globalThis.read === true $>\n",
  },
  run: "NODE_OPTIONS='-r ./count.js' tpl --data d.json --out-dir o s; cat o/*",
  out: "Site false\n1 true\n",
  needs: ["node"],
});
scenario("workers: under --watch, pages get the new data", {
  files: { "d.json": '{"list": [1]}', ...pages(2, () => "#!tpl -s python3\n<$= list $>") },
  run: `tpl --watch --data d.json --out-dir o s 2>/dev/null & await '[ "$(cat o/* 2>&1)" = "[1][1]" ]'
    echo '{"list": [2]}' >d.json; await '[ "$(cat o/*)" = "[2][2]" ]'; kill $!; wait; cat o/*`,
  out: "[2][2]",
  needs: ["python3"],
});
scenario("pages of a folder are processes of their own, with the environment that one page alone has", {
  files: {
    lib: "note() { echo $1 >>notes.$$; cat notes.$$; }",
    "s/a.sc": "<$ \\. ./lib; note a $>",
    "s/b.sc": "<$ \\. ./lib; note b $>",
    "s/c.sc": "<$ x='1 2,3'; for w in $x; do $>[<$= $w $>]<$ done; env | grep -v '^TPL_D\\|^_=' | sort $>",
  },
  run: "set -- -D IFS=, -D UID=7 -D a.b=c; tpl $@ -j1 --out-dir o s; tpl $@ -o c s/c.sc; cat o/a o/b; diff c o/c",
  out: "a\nb\n",
});

scenario("a page whose starter dies has failed", {
  files: { "s/a.sc": "half<$ kill -9 $PPID $>", "s/b.sc": "<$= b $>" },
  run: "tpl -j1 --out-dir o s; echo $?; ls o",
  out: "1\nb\n",
  err: /^tpl: .*has ended before it\n$/,
});
