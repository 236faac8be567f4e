/** A prepared template in the benchmark's own process, beside Eta. */

import { Eta } from "npm:eta@4.6.1";
import { prepare } from "../mod.ts";
import { fail } from "../scripts/common.ts";
import { type Comparison, inTurns } from "./measure.ts";

const CALLS = 5000;
const rows = Array.from({ length: 50 }, (_, id) => ({ id, name: `Item <${id}> & co`, price: id * 1.5 }));
const vars = { title: "Orders", rows };

/** The page in either syntax. Eta keeps its variables under `it`. */
function pageOf(open: string, close: string, it: string): string {
  const value = (code: string): string => `${open}= ${code} ${close}`;
  const cells = ["row.id", "row.name", "row.price.toFixed(2)"].map((code) => `<td>${value(code)}</td>`).join("");
  return `<h1>${value(`${it}title`)}</h1><table>${open} for (const row of ${it}rows) { ${close}<tr>${cells}</tr>\n` +
    `${open} } ${close}</table>\n`;
}

function preparedPage(): Promise<(given: typeof vars) => Promise<string>> {
  return prepare(pageOf("<$", "$>", ""), { shell: "typescript", escape: "html" });
}

export async function besideEta(runs: number): Promise<Comparison> {
  const page = await preparedPage();
  const eta = new Eta();
  const compiled = eta.compile(pageOf("<%", "%>", "it."));
  if (await page(vars) !== eta.render(compiled, vars)) fail("tpl and Eta wrote different bytes");
  async function ours(): Promise<void> {
    for (let call = 0; call < CALLS; call++) await page(vars);
  }
  function theirs(): void {
    for (let call = 0; call < CALLS; call++) eta.render(compiled, vars);
  }
  const [tpl, other] = await inTurns([ours, theirs], 2 * runs);
  return { name: "5,000 calls of a prepared page", rival: "Eta", tpl, other, bar: 1 };
}

/** The megabytes in use after 10,000 calls, and after 100,000 more. */
export async function heapAfterCalls(): Promise<[number, number]> {
  const page = await preparedPage();
  async function heapAfter(calls: number): Promise<number> {
    for (let call = 0; call < calls; call++) await page({ ...vars, title: `Orders ${call}` });
    (globalThis as unknown as { gc(): void }).gc();
    return Deno.memoryUsage().heapUsed / 2 ** 20;
  }
  return [await heapAfter(10_000), await heapAfter(100_000)];
}
