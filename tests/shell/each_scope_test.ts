// Random nested loops, whose KEY and ITEM names clash with each other and with the data, have ordinary lexical scope.

import { assertEquals } from "@std/assert";
import { SHELLS } from "../support/languages.ts";
import { seeded } from "../support/random.ts";
import { inSandbox, test } from "../support/scenario.ts";

const NAMES = ["a", "b", "c"];
const FIELDS = ["v", "w"];
/** With this many more fields, an ITEM has too many for each loop to save them all. */
const WIDE = Object.fromEntries(Array.from({ length: 70 }, (_, n) => [`f${n}`, n]));

const isContainer = (data) => typeof data === "object" && data !== null;
const isMap = (data) => isContainer(data) && !Array.isArray(data);

/** A list or a map, whose items are those too down to `depth`. The field `v` may be missing, or null. */
function treeOf(random, depth, extra) {
  const scalar = () => random.pick(["p", "q r", "", 7, false, null]);
  if (depth === 0) return scalar();
  const child = () => treeOf(random, depth - 1, extra);
  if (depth % 2 === 0) return Array.from({ length: 1 + random.below(2) }, child);
  const map = { w: depth > 1 ? child() : scalar(), ...extra };
  return random.below(3) ? { v: scalar(), ...map } : map;
}

function variableOf(data) {
  if (!isContainer(data)) return data ?? "unset";
  return Array.isArray(data) && !data.some(isContainer) ? data.join("\n") : "unset";
}

function has(data) {
  return isContainer(data) ? Object.keys(data).length > 0 : !["", false, null, undefined].includes(data);
}

/** Each name that the scopes all let the code ask about, and how the model finds its data. */
function pathsIn(scopes) {
  const fields = NAMES.filter((name) => !scopes.some((scope) => scope.keys.has(name))).flatMap((name) =>
    FIELDS.map((field) => [`${name}_${field}`, ({ data }) => isMap(data[name]) ? data[name][field] : undefined])
  );
  return [...NAMES.map((name) => [name, ({ data }) => data[name]]), ...fields];
}

function probeOf(random, scopes) {
  const [name, find] = random.pick(pathsIn(scopes));
  return random.pick([
    { code: `<$= \${${name}-unset} $>,`, run: (scope) => `${variableOf(find(scope))},` },
    { code: `<$ tpl_has ${name} || printf no $>,`, run: (scope) => has(find(scope)) ? "," : "no," },
    {
      code: `<$= $(printf %s "$(json_${name})" | tr -d ' ') $>,`,
      run: (scope) => `${JSON.stringify(find(scope) ?? null).replaceAll(" ", "")},`,
    },
  ]);
}

/** `scopes` are all those in which the loop will start. */
function loopOf(random, scopes, depth) {
  const lists = pathsIn(scopes).filter(([, find]) =>
    scopes.every((scope) => isContainer(find(scope)) && Object.keys(find(scope)).length < 5)
  );
  if (lists.length === 0) return probeOf(random, scopes);
  const [name, find] = random.pick(lists);
  const item = random.pick(NAMES);
  const key = random.pick([undefined, ...NAMES.filter((other) => other !== item)]);
  const roundsOf = (scope) =>
    Object.entries(find(scope)).map(([index, value]) => {
      const keys = new Set([...scope.keys, key]);
      const data = { ...scope.data, [item]: value };
      if (key) data[key] = Array.isArray(find(scope)) ? Number(index) : index;
      return { data, keys };
    });
  const body = bodyOf(random, scopes.flatMap(roundsOf), depth - 1);
  return {
    code: `<$ each ${key ?? ""} ${item} in ${name}; do $>(${body.code})<$ done $>`,
    run: (scope) => roundsOf(scope).map((round) => `(${body.run(round)})`).join(""),
  };
}

function bodyOf(random, scopes, depth) {
  const probe = () => probeOf(random, scopes);
  const parts = [probe(), ...depth > 0 ? [loopOf(random, scopes, depth), probe()] : [], probe()];
  return { code: parts.map(({ code }) => code).join(""), run: (scope) => parts.map(({ run }) => run(scope)).join("") };
}

const JSON_FUNCTIONS = pathsIn([]).map(([name]) => `<$ json_${name}() { $><$= ${name} |> tojson $><$ } $>`).join("");

for (const shell of SHELLS) {
  test(`${shell}: nested loops see what a model with lexical scope sees`, [shell], async () => {
    const random = seeded(17 + SHELLS.indexOf(shell));
    for (const extra of [{}, {}, WIDE]) {
      const data = Object.fromEntries(NAMES.map((name, n) => [name, treeOf(random, 4 - n, extra)]));
      const top = { data, keys: new Set() };
      const pages = Array.from({ length: 12 }, () => bodyOf(random, [top], 3));
      const files = Object.fromEntries(pages.map(({ code }, n) => [`s/${n}.sc`, JSON_FUNCTIONS + code]));
      await inSandbox({ ...files, "d.json": JSON.stringify(data) }, async ({ run, work }) => {
        assertEquals(await run(`tpl -q -s '${shell}' --data d.json --out-dir o s`), { status: 0, out: "", err: "" });
        pages.forEach(({ code, run }, n) => {
          assertEquals(Deno.readTextFileSync(`${work}/o/${n}`), run(top), `${code}\n${JSON.stringify(data)}`);
        });
      });
    }
  });
}
