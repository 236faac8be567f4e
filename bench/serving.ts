/** What `--serve` is for: a form, beside haserl under lighttpd, and the preview of a saved post. */

import { delay } from "../engine/run/stop.ts";
import { fail } from "../scripts/common.ts";
import { blog } from "./jobs.ts";
import { type Comparison, inTurns, median, time, writeFiles } from "./measure.ts";
import { textAt, withLighttpd, withTpl } from "./servers.ts";
import type { Tools } from "./works.ts";

const REQUESTS = 200;
const HEAD = "Content-Type: text/plain\n\n";
const FORMS = {
  sh: "Hello, <$= $form_name $>.\n<$ for n in 1 2 3; do $>Line <$= $n $> for <$= $form_town $>.\n<$ done $>",
  typescript:
    "Hello, <$= form.name $>.\n<$ for (const n of [1, 2, 3]) { $>Line <$= n $> for <$= form.town $>.\n<$ } $>",
};
const HASERL = "Hello, <%= $FORM_name %>.\n<% for n in 1 2 3; do %>Line <%= $n %> for <%= $FORM_town %>.\n<% done %>";

export function besideHaserl(
  { tpl }: Tools,
  folder: string,
  language: keyof typeof FORMS,
  runs: number,
): Promise<Comparison> {
  const page = `#!tpl --cgi${language === "sh" ? "" : ` -s ${language}`}\n${HEAD}${FORMS[language]}`;
  writeFiles(folder, { files: { "site/form.cgi.sc": page, "form.cgi": `#!/usr/bin/haserl\n${HEAD}${HASERL}` } });
  const asking = (port: number) => async (): Promise<void> => {
    for (let n = 0; n < REQUESTS; n++) {
      const body = new URLSearchParams({ name: `Visitor${n}`, town: "Town" });
      const expected = `Hello, Visitor${n}.\nLine 1 for Town.\nLine 2 for Town.\nLine 3 for Town.\n`;
      if (await textAt(port, "/form.cgi", { method: "POST", body }) !== expected) fail("a form got a wrong answer");
    }
  };
  return withTpl(folder, [tpl, "--out-dir", "out", "site"], (ours) =>
    withLighttpd(folder, async (theirs) => {
      const [seconds, other] = await inTurns([asking(ours.port), asking(theirs.port)], runs);
      const name = `${REQUESTS} forms by --serve, ${language}`;
      return { name, rival: "haserl under lighttpd", tpl: seconds, other, bar: language === "sh" ? 0.9 : 3 };
    }));
}

/** The shortest time between two looks of the watcher. */
const POLL_SECONDS = 0.1;

/** From saving one post to its new page being served. It must take no more than half a build and one poll. */
export function afterSaving(tools: Tools, folder: string, count: number, runs: number): Promise<Comparison> {
  const work = blog(tools, count, "typescript");
  writeFiles(folder, work);
  const build = median(Array.from({ length: runs }, () => time(folder, work.tpl)));
  const command = [tools.tpl, "--watch", "--data", "posts=hugo/content", "--out-dir", "out", "site"];
  return withTpl(folder, command, async ({ port }) => {
    const post = `${folder}/hugo/content/post-0.md`;
    const seconds: number[] = [];
    for (let run = 0; run < 2 * runs; run++) {
      // Each save meets another moment between two polls.
      await delay(1000 + 1000 * POLL_SECONDS * run / (2 * runs));
      const start = performance.now();
      Deno.writeTextFileSync(post, `\nSaved ${run}.\n`, { append: true });
      while (!(await textAt(port, "/post-0.html")).includes(`Saved ${run}.`)) await delay(10);
      seconds.push((performance.now() - start) / 1000);
    }
    const other = build / 2 + POLL_SECONDS;
    return { name: "a saved post is served", rival: "half a build and a poll", tpl: median(seconds), other, bar: 1 };
  });
}
