// Seeded pages, whose bytes and status must not depend on a comment, on where their code lies, or on the route.

import { assertEquals } from "@std/assert";
import { decode } from "../../engine/system/text.ts";
import { renderStream } from "../../mod.ts";
import { HELPERS, TEMPTING } from "../support/helpers.ts";
import { LANGUAGES, testedIn } from "../support/languages.ts";
import { seeded } from "../support/random.ts";
import { inSandbox, IS_THOROUGH, test } from "../support/scenario.ts";

const tag = (code) => `<$ ${code} $>`;
const VARS = { db: { port: 5432 } };

/** A page as parts, with the output and status that it must have. */
function pageOf(shell, random) {
  const { repeat, counter, writes, ends } = HELPERS[shell];
  const page = { parts: [], out: "", status: 0 };
  const add = (out, ...parts) => (page.out += out, page.parts.push(...parts));
  for (let left = 4 + random.below(5); left > 0; left--) {
    const kind = random.below(10);
    if (kind < 4) add("P", { action: random.pick(writes) });
    else if (kind < 5) add("5432", { value: LANGUAGES[shell].nested });
    else if (kind < 6) {
      const status = random.pick([0, 0, 4]);
      add("\nblock\n", `\n#|\necho block; exit ${status}\n|#\n`);
      page.status ||= status;
    } else {
      const count = random.pick([2, 1200]);
      const [open, close] = repeat(count);
      const rows = Array.from({ length: count }, (_, index) => `é${index + 1}\n`).join("");
      add(rows, { code: open }, "é", { value: counter }, "\n", { code: close });
    }
    add("-", "-");
  }
  if (random.below(4) === 0) [page.status] = [3, add("", { action: random.pick(ends) }, "never")];
  return page;
}

function templateOf(parts, { action = (code) => code, comment = () => "" }) {
  return parts.map((part, index) => {
    if (typeof part === "string") return part;
    return part.value ? `<$= ${part.value}${comment()} $>` : tag((part.code ?? action(part.action, index)) + comment());
  }).join("");
}

async function outcomeOf(template, options) {
  const chunks = [];
  try {
    for await (const chunk of renderStream(template, { vars: VARS, ...options })) chunks.push(...chunk);
    return { out: decode(Uint8Array.from(chunks)), status: 0 };
  } catch ({ status }) {
    return { out: decode(Uint8Array.from(chunks)), status };
  }
}

/** In the library, a child or a module of a `typescript` template writes to the caller's own output. */
async function outcomeByCommand(template, { shell, cwd }, run) {
  Deno.writeTextFileSync(`${cwd}/t.sc`, template);
  const { out, status } = await run(`tpl -s ${shell} --set db.port=${VARS.db.port} t.sc`);
  return { out, status };
}

for (const [shell, says] of testedIn(HELPERS)) {
  const isInProcess = shell === "typescript";
  test(
    `${shell}: neither a comment nor a helper file changes the output or the status`,
    [shell],
    () =>
      inSandbox({}, async ({ run, work }) => {
        const random = seeded(6);
        const comment = () => ` ${says.comment} ${Array.from({ length: 6 }, () => random.pick(TEMPTING)).join(" ")} .`;
        for (let round = 0; round < (IS_THOROUGH ? 12 : 2); round++) {
          const { parts, out, status } = pageOf(shell, random);
          const helper = parts.map(({ action }, index) => action ? says.define(`f${index}`, action) : "").join("");
          Deno.writeTextFileSync(`${work}/${says.file}`, helper || says.define("none", says.writes[0]));
          const moved = tag(says.load) + templateOf(parts, { action: (_, index) => says.call(`f${index}`) });
          for (const template of [templateOf(parts, {}), templateOf(parts, { comment }), moved]) {
            const outcome = await (isInProcess ? outcomeByCommand : outcomeOf)(template, { shell, cwd: work }, run);
            assertEquals(outcome, { out, status }, template);
          }
        }
      }),
  );

  test(`${shell}: a page is the same alone, with -o, in a folder, from the library and from --emit`, [shell], () => {
    const random = seeded(7);
    const pages = Array.from({ length: IS_THOROUGH ? 5 : 2 }, () => pageOf(shell, random));
    const templates = pages.map(({ parts }) => `#!tpl -s ${shell}\n${templateOf(parts, {})}`);
    const files = Object.fromEntries(templates.map((template, n) => [`s/${n}.sc`, template]));
    return inSandbox({ ...files, "d.json": JSON.stringify(VARS) }, async ({ run, work }) => {
      const folder = await run("tpl --data d.json --out-dir o s");
      assertEquals(folder.status, Number(pages.some(({ status }) => status)));
      for (const [n, { out, status }] of pages.entries()) {
        const result = await run(`exec 2>/dev/null; set -- --data d.json s/${n}.sc; tpl $@; echo "|$?"
          tpl -o one${n} $@; s=$?; cat one${n}; echo "|$s"; cat o/${n}
          ${isInProcess ? "tpl $@" : "tpl -o p --emit $@; ./p"}; echo "|$?"`);
        const file = status === 0 ? out : "";
        assertEquals(result.out, `${out}|${status}\n${file}|${status}\n${file}${out}|${status}\n`, templates[n]);
        if (isInProcess && /child_process|Command|"fs"/.test(templates[n])) continue;
        assertEquals(await outcomeOf(templates[n], { cwd: work }), { out, status }, templates[n]);
      }
    });
  });
}
