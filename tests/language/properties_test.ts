// Seeded properties, through the library and real interpreters.

import { assert, assertEquals } from "@std/assert";
import { unifiedDiff } from "../../engine/outputs/write/diff.ts";
import { decode, encode } from "../../engine/system/text.ts";
import { parse, renderStream, TemplateError } from "../../mod.ts";
import { LANGUAGES, testedIn } from "../support/languages.ts";
import { BYTES, HOSTILE, MARKS, seeded } from "../support/random.ts";
import { inSandbox, test } from "../support/scenario.ts";

async function rendered(template, options) {
  return decode(await new Response(renderStream(encode(template), options)).bytes());
}

/** What the manual tells a user to do, to make any text literal. */
function escaped(text) {
  return text.replace(/<\$/g, "<$-").replace(/(?<=^|\n)(?=\\*(?:#\?|#[|!]:|(?:#[|!]|[|!?]#)[ \t]*\r?(?:\n|$)))/g, "\\");
}

for (const shell of ["dash", "bash", "busybox sh"]) {
  test(`${shell}: any bytes, once escaped, come out unchanged`, [shell], async () => {
    const random = seeded(1);
    for (let round = 0; round < 10; round++) {
      const texts = Array.from({ length: 30 }, () => `.${random.text(random.pick([BYTES, MARKS, HOSTILE]), 200)}\n`);
      const output = await rendered(texts.map(escaped).join("<$ : $>"), { shell });
      assertEquals(encode(output), encode(texts.join("")));
    }
  });
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
const DECODERS = {
  none: (text) => text,
  html: (
    text,
  ) => (assert(!/[<>"']|&(?!(amp|lt|gt|quot|#39);)/.test(text)), text.replace(/&(.*?);/g, (_, name) => ENTITIES[name])),
  json: (text) => JSON.parse(`"${text}"`),
  url: (text) => (assert(/^[\w.~%-]*$/.test(text)), decodeURIComponent(text)),
  sh: (text) => (assert(/^('[^']*'|\\')+$/.test(text)), text.replace(/'([^']*)'|\\(')/g, "$1$2")),
};

for (const [shell, says] of testedIn(LANGUAGES)) {
  test(
    `${shell}: any value, in every escape, decodes to itself and is never run`,
    [shell],
    () =>
      inSandbox({}, async ({ work }) => {
        const random = seeded(2);
        const values = Array.from({ length: 40 }, () => random.text(HOSTILE, 12));
        values.push(BYTES.slice(1, 128).join(""), `${HOSTILE.join("").repeat(60)}\n`);
        const vars = Object.fromEntries(values.map((value, index) => [`v${index}`, value]));
        const template = Object.keys(vars).map((name) => `<$= ${says.variable(name)} $>`).join("\0");
        for (const [escape, decoded] of Object.entries(DECODERS)) {
          const output = await rendered(template, { shell, escape, vars, cwd: work, env: { LC_ALL: "C.UTF-8" } });
          assertEquals(output.split("\0").map(decoded), values, escape);
        }
        assertEquals([...Deno.readDirSync(work)], []);
      }),
  );
}

Deno.test("the parser, given any bytes, returns nodes or throws TemplateError", () => {
  const random = seeded(3);
  const seen = new Set();
  for (let round = 0; round < 5000; round++) {
    const source = encode(
      random.pick(["", "", "\udcff\udcfe", "\ufeff"]) + random.text([...MARKS, random.pick(BYTES), "a"], 14),
    );
    try {
      const nodes = parse(source, {
        syntax: random.pick([undefined, "shellcat", "tmplt", "esh"]),
        trim: round % 2 === 0,
      });
      nodes.forEach((node, index) => assert(index === 0 || node.offset > nodes[index - 1].offset));
      for (const node of nodes) seen.add(node.kind);
    } catch (error) {
      assert(error instanceof TemplateError, `${JSON.stringify(decode(source))}: ${error}`);
      seen.add("error");
    }
  }
  assertEquals([...seen].sort(), ["block", "code", "comment", "error", "include", "text", "value"]);
});

test("patch turns any text into any other by the diff", ["patch"], () => {
  const random = seeded(4);
  const lines = ["a\n", "a\n", "b\n", "c\n", "\n", "d"];
  const pairs = Array.from({ length: 60 }, () => {
    const before = random.text(lines, 40);
    return [
      before,
      before.replace(/.*\n/g, (line) => random.below(8) ? line : random.text(lines, 2)) + random.text(lines, 1),
    ];
  });
  const files = {};
  pairs.forEach(([before, after], n) => {
    const diff = before === after ? "" : `--- a\n+++ a\n${unifiedDiff(before, after)}`;
    Object.assign(files, { [`${n}.old`]: before, [`${n}.new`]: after, [`${n}.diff`]: diff });
  });
  return inSandbox(files, async ({ run }) => {
    const result = await run(
      "for d in *.diff; do n=${d%.*}; patch -F0 $n.old $d | grep -v ^patching; cmp $n.old $n.new; done",
    );
    assertEquals(result, { status: 0, out: "", err: "" });
  });
});
