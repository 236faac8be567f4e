// Runs the docs. A fence with `file=NAME` makes that file, and each `$` line of a console fence must print what follows.

import { assert, assertEquals } from "@std/assert";
import { DEFAULT_ALLOWED } from "../../engine/render/programs.ts";
import { attempt } from "../../engine/system/error.ts";
import { inSandbox, IS_THOROUGH, ROOT, scenario, test } from "../support/scenario.ts";

const PAGES = ["README.md", ...Array.from(Deno.readDirSync(`${ROOT}/docs`), ({ name }) => `docs/${name}`)];
const read = (page) => Deno.readTextFileSync(`${ROOT}/${page}`);

for (const page of PAGES.filter((page) => read(page).includes("```console"))) {
  test(`the examples in ${page}`, ["python3", "ruby", "perl", "node", "make", "ninja"], () => {
    const fences = [...read(page).matchAll(/^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm)];
    const files = Object.fromEntries(fences.filter((fence) => fence[2]).map(([, , name, text]) => [name, text]));
    return inSandbox(files, async ({ run }) => {
      for (const [, , , session] of fences.filter((fence) => fence[1] === "console")) {
        for (const [, command, shown] of session.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
          assertEquals((await run(`{ ${command}; } 2>&1`)).out, shown, command);
        }
      }
    });
  });
}

scenario("the examples in the library's docs and JSDoc", {
  run: `cd "$ROOT"; deno test -A ${IS_THOROUGH ? "" : "--no-check"} ` +
    '--doc mod.ts engine/system/error.ts engine/library docs/library.md README.md >"$HOME/said" 2>&1 || cat "$HOME/said"; ' +
    "grep -o '[0-9]* passed' \"$HOME/said\"",
  out: "14 passed\n",
  needs: ["python3"],
});

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(url) {
  const headings = Deno.readTextFileSync(url).replace(/^```[^]*?^```$/gm, "").matchAll(/^#+ (.*)/gm);
  return Array.from(headings, ([, text]) => text.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

Deno.test("the docs' links lead somewhere, and their list of interpreters is the table", () => {
  for (const page of PAGES) {
    for (const [link, target, anchor] of read(page).matchAll(/\]\(([^#)]*)(?:#([^)]+))?\)/g)) {
      const url = new URL(target, `file://${ROOT}/${page}`);
      assert(Deno.statSync(url));
      if (anchor) assert(anchorsOf(url).includes(anchor), `${page}: ${link}`);
    }
  }
  assertEquals(/^> [^]*?\n\n/m.exec(read("docs/permissions.md"))[0].match(/\w+/g), DEFAULT_ALLOWED);
});

Deno.test("the files that contributing.md names exist", () => {
  const paths = read("docs/contributing.md").match(/(?<=`)[a-z]+\/[\w/.-]*(?=`)/g);
  const exists = (path) => attempt(() => Deno.statSync(`${ROOT}/${path}`));
  const missing = paths.filter((path) => !exists(path) && !exists(`engine/${path}`));
  assertEquals(missing, ["advice/"]);
});
