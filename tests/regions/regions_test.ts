// -i: regions of a file, in place.

import { assert, assertEquals } from "@std/assert";
import { regionsIn } from "../../engine/outputs/regions/regions.ts";
import { DIALECTS } from "../../engine/syntax/dialects.ts";
import { encode } from "../../engine/system/text.ts";
import { parse, TemplateError } from "../../mod.ts";
import { LANGUAGES, ONE_OF_EACH } from "../support/languages.ts";
import { MARKS, seeded } from "../support/random.ts";
import { inSandbox, scenario } from "../support/scenario.ts";

const region = (template, old = "old\n") => `# tpl:output ${template}\n${old}# tpl:end\n`;

for (const shell of ONE_OF_EACH) {
  const { loop, variable, fault } = LANGUAGES[shell];
  const file = (body, output) =>
    `x\n  // tpl:begin\n  // #!tpl -s ${shell} --strict\n  // <$ ${loop[0]} \\$>\n  //   ${body}\n  //\n  // <$ ${
      loop[1]
    } \\$>\n` +
    `  // tpl:output\n${output}  // tpl:end`;
  const body = `<$= ${variable("x")} $><$= ${variable("v")} $>`;
  scenario(`${shell}: a region in comment lines, whose errors name the file's own lines`, {
    files: { "a.html": file(body, "old\n"), b: file(`<$ ${fault} $>`, "old\n") },
    run: "cp b c; tpl -D 'v=<' -i a.html b; echo $?; cat a.html; cmp b c",
    out: `1\n${file(body, "    a<\n\n    b<\n\n")}`,
    err: [/\bb\D{1,9}5\b/, /tpl: b:8: this region ended with status \d+, so the file is left as it is\n$/],
    needs: [shell],
  });
}
scenario("-i: a template in one long comment, includes, other tags, and what is no marker", {
  files: {
    "d/R.md": '`tpl:end`\n- tpl:end\n> tpl:end\n"tpl:end",\nsee tpl:end\n# tpl:ending\n' +
      "<!-- tpl:begin\n{{+ p }}\n{{= 2 }}\ntpl:output -->\n<!-- tpl:end -->\n",
    "d/p": "1\n",
  },
  run: "tpl --tags '{{ }}' -i d/R.md ./d/R.md; tail -n 4 d/R.md",
  out: "tpl:output -->\n1\n2\n<!-- tpl:end -->\n",
});
scenario("-i: a comment with stars, Helm's, PHP's and Vim's", {
  files: {
    f: "/* tpl:begin\n * <$= 1 $>\n * tpl:output */\n/* tpl:end */\n{{- /* tpl:output <$= 2 $> */ -}}\n{{- /* tpl:end */ -}}\n" +
      '<?php // tpl:output <$= 3 $>\n<?php // tpl:end\n"tpl:output <$= 4 $>\n"tpl:end\n',
  },
  run: "tpl -i f; grep -v 'tpl\\|<' f",
  out: "1\n2\n3\n4\n",
});
scenario("-i: --check, -n, an empty output, and a file with no region", {
  files: { a: region("<$ : $>"), b: "plain" },
  run: "tpl -n -i a; tpl --check -i a; echo $?; tpl -i a b; echo $?; tpl -i a --check; cat b",
  out: "--- a\n+++ a\n@@ -1,3 +1,2 @@\n # tpl:output <$ : $>\n-old\n # tpl:end\n1\n0\nplain",
  err: "tpl: b: it has no region, so it is left as it is\n",
});
for (
  const [text, err] of [
    ["a\n# tpl:output <$= 1 $>\nmine\n", /^tpl: f:2: this tpl:output has no tpl:end/],
    [`# tpl:output <$= 1 $>\nmine\n${region("<$= 2 $>")}`, /^tpl: f:1: this tpl:output has no tpl:end/],
    ["# tpl:begin\nx\n# tpl:end\n", /^tpl: f:1: this tpl:begin has no tpl:output/],
    [`${region("<$= 1 $>")}# tpl:end\n`, /^tpl: f:4: this tpl:end has no tpl:output/],
    ["<!-- tpl:output <$= 1 $> --><!-- tpl:end -->\nmine\n# tpl:end\n", /^tpl: f:1: this tpl:end is on the line/],
    [region("<$= 1 $>", "mine\n- <!-- tpl:output <$= 2 $> -->\n"), /^tpl: f:1: this region would swallow/],
    [region(""), /^tpl: f:1: this tpl:output has no template/],
    [`\n${region("<$= 1")}`, /^tpl: f:2:14: this tag never closes/],
    [region("<$= 1 $>") + region("<$ echo '// tpl:'end $>"), /^tpl: f:4: the output of this region holds a marker/],
    [region("<$= 1 $>") + region("<$ exit 3 $>"), /^tpl: f:4: this region ended with status 3/],
    [region("<$ sleep 100 $>"), /^tpl: f: timed out/],
  ]
) {
  scenario(`-i leaves the file as it is: ${err}`, {
    files: { f: text },
    run: "tpl --timeout 3 -i f; echo $?; cat f; ls -A",
    out: `1\n${text}f\n`,
    err,
  });
}
const OWN_LINE = "give it a line of its own: only blanks and a comment's sign may stand before a marker";

scenario("-i: markers after code do not cost the code between two regions, and work on lines of their own", {
  files: {
    "a.c":
      "// tpl:output <$ echo 1, $>\n}; // tpl:end\nint mine;\nint b[] = { // tpl:output <$ echo 2, $>\n// tpl:end\n",
  },
  run: `cp a.c old; tpl -i a.c; echo $?; cmp a.c old
    awk '{ sub(/}; /, ""); sub(/[{] /, "{\\n") } 1' old >a.c; tpl -i a.c; grep -v tpl: a.c`,
  out: "1\n1,\nint mine;\nint b[] = {\n2,\n",
  err: "tpl: a.c:1: this region would swallow a later tpl:end, which does not count on line 2\n" +
    `  ${OWN_LINE}. If that line is old output, delete it\n`,
});

const MISPLACED = [
  (name) => `}; // ${name}`,
  (name) => `<p class="a"><!-- ${name} --></p>`,
  (name) => `\\item% ${name}`,
  (name) => `let a: &'static str; /* ${name} */`,
  (name) => `#\u00a0${name}`,
  (name) => `// === ${name} ===`,
  (name) => `> <!-- ${name} -->`,
];

Deno.test("-i: wherever the markers of two regions stand, the text between them stays, and tpl says what is wrong", () => {
  const files = {};
  for (const opener of [["tpl:output <$= 'x' $>"], ["tpl:begin", "tpl:output"]]) {
    const names = [...opener, "tpl:end", ...opener, "tpl:end"];
    // Each bit misplaces one marker.
    for (let bits = 1; bits < 2 ** names.length; bits++) {
      for (const [style, misplaced] of MISPLACED.entries()) {
        const lines = names.map((name, at) => `${bits & (1 << at) ? misplaced(name) : `# ${name}`}\n`);
        lines.splice(names.length / 2, 0, "by hand\n");
        files[`f${names.length}-${bits}-${style}`] = lines.join("");
      }
    }
  }
  // One marker is misplaced, and its neighbour is missing.
  for (const [style, misplaced] of MISPLACED.entries()) {
    files[`g${style}`] = region("<$= 1 $>", `${misplaced("tpl:end")}\nby hand\n`);
    files[`h${style}`] = region("<$= 1 $>", `by hand\n${misplaced("tpl:output <$= 'x' $>")}\n`);
  }
  files.ownSign = ".. tpl:output <$= 1 $>\nText .. tpl:end\nby hand\n.. tpl:end\n";
  files.words = region("<$= 1 $>", "stop at tpl:end\nby hand\nstart at tpl:begin\nx\nthen tpl:output\n");
  return inSandbox(files, async ({ run, work }) => {
    const { err } = await run("tpl -i *");
    for (const name of Object.keys(files)) {
      assert(Deno.readTextFileSync(`${work}/${name}`).includes("by hand\n"), name);
      assert(err.includes(`tpl: ${name}:`), `nothing is said of ${name}`);
    }
  });
});
scenario("-i warns of a marker that does not count, but not of its name in prose or in a string", {
  files: {
    a: `${region("<$= 1 $>")}Version <!-- tpl:output <$ echo 2 $> -->1<!-- tpl:end -->\n`,
    b: `${region("<$ echo 'a # tpl:begin' | wc -l $>")}Write \`# tpl:output <$ date $>\` first; tpl:end closes it.\n` +
      `a = "x // tpl:end"\nb = '# tpl:output <$ echo "a" $>'\n`,
  },
  run: "tpl -i a b; echo $?; tpl -q --check -i a b; echo $?",
  out: "0\n0\n",
  err: `tpl: a:4: this tpl:output does not count as a marker\n  ${OWN_LINE}\n`,
});
scenario("-i: a region may write a marker's name after code, run after run", {
  files: { f: region("<$ cat sample $>"), sample: "}; // tpl:end\n{ // tpl:output\n" },
  run: "tpl -i f && echo more >>sample && tpl -i f && tpl -n -i f && sed '1d;$d' f",
  out: "}; // tpl:end\n{ // tpl:output\nmore\n",
});
for (
  const [text, reason, stray] of [
    ["# tpl:output <$= 1 $>\n] # tpl:end\n", "f:1: this tpl:output has no tpl:end", "end on line 2"],
    ["[ # tpl:output <$= 1 $>\n# tpl:end\n", "f:2: this tpl:end has no tpl:output", "output on line 1"],
    [`[ # tpl:begin\n${region("")}`, "f:2: this tpl:output has no template", "begin on line 1"],
    ["[ # tpl:output <$= 1 $>\n] # tpl:end\n", "f: it has no region, so it is left as it is", "output on line 1"],
  ]
) {
  scenario(`-i points to the misplaced marker: ${reason}`, {
    files: { f: text },
    run: "tpl -i f; cat f",
    out: text,
    err: `tpl: ${reason}\n  the tpl:${stray} does not count, so ${OWN_LINE}\n`,
  });
}
scenario("-i: --quiet hides that a file has no region", { files: { f: "plain" }, run: "tpl -q -i f" });

const CLOSED = [
  ...[["<!--", "-->"], ["/*", "*/"], ["/**", "*/"], ["(*", "*)"], ["{-", "-}"], ["{#", "#}"], ["{/*", "*/}"]],
  ...[["{{/*", "*/}}"], ["{{- /*", "*/ -}}"], ["{{!--", "--}}"], ["{{!", "}}"], ["{*", "*}"], ["{", "}"]],
  ...[["<%--", "--%>"], ["<%#", "%>"], ["<?php /*", "*/ ?>"], ["<?php //", "?>"], ["<#--", "-->"], ["<#", "#>"]],
  ...[["@*", "*@"], ["#|", "|#"], ["#=", "=#"], ["--[[", "]]"], ["[//]: # (", ")"], ['"""', '"""']],
];

Deno.test("-i: a template whose lines are each a closed comment loses both signs", () => {
  const lines = ["tpl:begin", "#!tpl --strict", "<$ for n in a b; do \\$>", "  <$= $n $>,   ", "", "<$ done \\$>"];
  const file = ([open, close], output) => {
    const comment = (line) => `\t${open} ${line} ${close}\r\n`;
    return [...lines, "tpl:output"].map(comment).join("") + output + comment("tpl:end");
  };
  return inSandbox({ ...CLOSED.map((signs) => file(signs, "")) }, async ({ run, work }) => {
    assertEquals(await run("tpl -i *"), { status: 0, out: "", err: "" });
    for (const [name, signs] of CLOSED.entries()) {
      assertEquals(Deno.readTextFileSync(`${work}/${name}`), file(signs, "\t  a,\r\n\r\n\t  b,\r\n\r\n"));
    }
  });
});
scenario("-i: a closing sign stays where it is the template's own text", {
  files: {
    a: "// tpl:begin\n// /* <$= 1 $> */\n// tpl:output\n// tpl:end\n",
    b: "<!-- tpl:begin -->\n<!-- <$= 2 $> -->\nplain\n<!-- tpl:output -->\n<!-- tpl:end -->\n",
  },
  run: "tpl -i a b; sed '1,/tpl:output/d;$d' a; sed '1,/tpl:output/d;$d' b",
  out: "/* 1 */\n<!-- 2 -->\nplain\n",
});
scenario("-i does not write over a file that changed while it ran", {
  files: { f: `a\n${region("<$ printf b | dd of=f conv=notrunc 2>&- $>")}` },
  run: "tpl -i f; head -n 1 f; grep -c old f; ls -A",
  out: "b\n1\nf\n",
  err: "tpl: f: it changed while tpl ran, so it is left as it is\n",
});
scenario("-i keeps a symlink and a mode, and --watch does not chase its own writes", {
  files: { real: region("<$ printf . >>log; date +%N $><$= $v $>"), "d.env": "v=one" },
  run: `ln -s real f; chmod 750 real; tpl --watch --data d.env -i f & await 'grep -q one f'; sleep 0.6
    echo v=two | save d.env; await 'grep -q two f'; kill $!; wait $!; readlink f; stat -c %a real; cat log`,
  out: "real\n750\n..",
});

const STYLES = [
  ...["#", "//", "--", ";;", "%", "'", '"', "!", "REM", "dnl", "..", '.\\"', "*", "///", "::"].map((
    sign,
  ) => [sign, ""]),
  ...[["<!--", " -->"], ["/*", " */"], ["(*", " *)"], ["{-", " -}"], ["{#", " #}"], ["{/*", " */}"], ["--[[", " ]]"]],
];
const wide = (text, isLittle) =>
  Uint8Array.from(
    [...`\ufeff${text}`].join("").split("").flatMap((char) => {
      const bytes = [char.charCodeAt(0) & 0xff, char.charCodeAt(0) >> 8];
      return isLittle ? bytes : bytes.reverse();
    }),
  );
const ENCODINGS = [
  ["é😀", encode],
  ["é", (text) => encode(`\ufeff${text}`)],
  ["\udce9\udcff", encode],
  ["é😀", (text) => wide(text, true)],
  ["€", (text) => wide(text, false)],
];

Deno.test("-i: in any comment style, line end and encoding, only the regions change, and only once", () => {
  const random = seeded(11);
  const [files, expected] = [{}, {}];
  for (let n = 0; n < 120; n++) {
    const [[open, close], [letter, bytesOf]] = [STYLES[n % STYLES.length], random.pick(ENCODINGS)];
    const ending = random.pick(["\n", "\r\n", "\r"]);
    const filler = () => random.text([letter, "<$ x", "#|", " \t", "\n", "\n", "\0", "a tpl:end"], 8);
    let [before, after] = ["", ""];
    const add = (text, fresh = text) => [before, after] = [before + text, after + fresh];
    for (let count = 1 + random.below(2); count > 0; count--) {
      const indent = random.pick(["", "  ", "\t"]);
      const line = (text) => `${indent}${open} ${text}${close}\n`;
      const lead = close ? indent : `${indent}${open} `;
      add(random.below(2) ? `${filler()}\n` : "");
      add(
        random.below(2)
          ? line(`tpl:output <$ printf '${letter}\\n\\n' $> <$= ${n} $>`)
          : `${line("tpl:begin")}${lead}${letter}\n${lead.trimEnd()}\n${lead} <$= ${n} $>\n${line("tpl:output")}`,
      );
      add(`${filler()}\n`, `${indent}${letter}\n\n${indent} ${n}\n`);
      add(line("tpl:end"));
    }
    add(filler());
    [files[n], expected[n]] = [before, after].map((text) => bytesOf(text.replaceAll("\n", ending)));
  }
  return inSandbox(files, async ({ run, work }) => {
    assertEquals(await run("tpl -i *; touch -d @1000 *; tpl -i *; stat -c %Y * | uniq"), {
      status: 0,
      out: "1000\n",
      err: "",
    });
    for (const [name, bytes] of Object.entries(expected)) {
      assertEquals(Deno.readFileSync(`${work}/${name}`), bytes, name);
    }
  });
});

Deno.test("mangled regions and templates give a result or a clear error", () => {
  const random = seeded(12);
  const markers = ["begin", "output <$", "output <$= a $>", "output", "end", "end"].map((name) => `\n# tpl:${name}\n`);
  const parts = [...MARKS, ...markers, ...markers, "|> indent ", "|> x", "<$+= ", "{$a}", "#|:text\n", "\r", "// "];
  const seen = new Set();
  for (let round = 0; round < 20000; round++) {
    const text = random.text(parts, 10);
    try {
      parse(text, { tags: random.pick([undefined, "<% %>", "$ $", "- -"]), syntax: "tpl" });
    } catch (error) {
      assert(error instanceof TemplateError, `${JSON.stringify(text)}: ${error}`);
    }
    try {
      for (const { start, end, template } of regionsIn(text, "f", DIALECTS.tpl.tags)) {
        assert(start > 0 && start <= end && end < text.length);
        parse(template.bytes(0, template.size));
        seen.add("region");
      }
    } catch (error) {
      assert(error instanceof TemplateError, `${JSON.stringify(text)}: ${error}`);
      seen.add("error");
    }
  }
  assertEquals(seen.size, 2);
});

scenario("words outside the value tags of a tpl:output line get a warning, and an empty tag takes them in", {
  files: {
    f: [
      "<!-- tpl:output pip install bk==<$= $v $> -->",
      "# tpl:output <$= $v $> is out",
      "<!-- tpl:output <$ $>version <$= $v $> is out<$ $> -->",
      "# tpl:output generated by <$ echo $v $> on each release",
      "/* tpl:output <$= $v $> */",
    ].map((line) => `${line}\n# tpl:end\n`).join(""),
  },
  run: "tpl -D v=1.2 -i f; grep -v tpl: f",
  out: "1.2\n1.2\nversion 1.2 is out\n1.2\n1.2\n",
  err: [1, 3].map((line) =>
    `tpl: f:${line}: the words before the first tag or after the last tag of this line are left out of the output\n` +
    "  to write them, put an empty tag, <$ $>, on their other side\n"
  ).join(""),
});
