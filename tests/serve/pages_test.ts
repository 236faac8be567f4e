// --serve: pages that run for each request.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { dirname } from "../../engine/system/paths.ts";
import { dataName, LANGUAGES, ONE_OF_EACH } from "../support/languages.ts";
import { test, TPL } from "../support/scenario.ts";
import { rawRequest, until, withLighttpd, withServer } from "../support/server.ts";

const FORM = "application/x-www-form-urlencoded";
const page = (text, options = "") => `#!/usr/bin/env -S tpl --cgi ${options}\nContent-Type: text/plain\n\n${text}`;
const post = (type, body) => ({ method: "POST", headers: { "content-type": type }, body });
const part = (head, content) => `--B\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;

const REQUESTS = [
  ["?%3Fq&__proto__=p&t=1&t=%3C", { headers: { cookie: 'a="x%20y"; b=%; a=2; c', "x-note": "a b", proxy: "p" } }],
  ["?t=1", post(`${FORM}; charset=utf-8`, "t=2&who=Zo%C3%AB+%60touch+ran%60")],
  ["/more/path", post(`${FORM}; charset=ISO-8859-1`, "a=caf%E9")],
  [
    "",
    post(
      "multipart/form-data; boundary=B",
      `${part('name="a"', "é")}${part('name="f"; filename="../x"', "text")}--B--\r\n`,
    ),
  ],
  ["", post("application/json", '{"on": "standard input"}')],
  ["", post("multipart/form-data; boundary=B", "cut short")],
  ["", post(FORM, "a=1&".repeat(1001))],
  ["?a=1", { method: "HEAD" }],
  ["", {}],
];
const SHOWN =
  "REQUEST_METHOD QUERY_STRING CONTENT_TYPE CONTENT_LENGTH PATH_INFO HTTP_COOKIE HTTP_X_NOTE HTTP_PROXY GATEWAY_INTERFACE REMOTE_ADDR SERVER_NAME";

for (const shell of ONE_OF_EACH) {
  const maps = ["form", "fields", "cookies"].map((name) => `<$== ${dataName(shell, name)} |> tojson $>\n`).join("");
  const block = `#|\nfor name in ${SHOWN}; do printenv $name || echo unset; done; cat _note; cat\n|#\n`;
  const files = {
    "s/p.sc": page(`${maps}<$ ${LANGUAGES[shell].print} $>\n${block}`, `-s ${shell}`),
    "s/_note": "beside\n",
  };
  test(
    `${shell}: a page gives the same answers under --serve as under lighttpd`,
    [shell, "lighttpd"],
    () =>
      withServer(files, [], async ({ ask, work, temp }) => {
        Deno.chmodSync(`${work}/s/p.sc`, 0o755);
        const settings = `server.modules += ("mod_setenv", "mod_cgi")\ncgi.assign = (".sc" => "")
        setenv.add-environment = ("PATH" => "${dirname(TPL)}:${Deno.env.get("PATH")}", "TMPDIR" => "${temp}")`;
        await withLighttpd(`${work}/s`, settings, async (askLighttpd) => {
          for (const [rest, options] of REQUESTS) {
            const answers = await Promise.all([ask(`/p${rest}`, options), askLighttpd(`/p.sc${rest}`, options)]);
            const [ours, theirs] = answers.map((
              { status, headers, text },
            ) => [status, headers.get("content-type"), text]);
            assertEquals(ours, theirs);
          }
        });
      }),
  );
}

for (
  const [shell, code] of [["sh", "$site $form_n ${cookies_c-} ${HTTP_X_N-}"], [
    "python3",
    'site + " " + form["n"] + " " + cookies.get("c", "") + " " + __import__("os").environ.get("HTTP_X_N", "")',
  ], ["typescript", '[site, form.n, cookies.c, process.env.HTTP_X_N].join(" ")']]
) {
  test(
    `${shell}: visitors who come at once get only their own data`,
    [shell],
    () =>
      withServer({ "s/p.sc": page(`<$= ${code} $>`, `-s ${shell}`) }, ["-D", "site=S"], async ({ ask }) => {
        await Promise.all(Array.from({ length: 60 }, async (_, n) => {
          const own = n % 2 ? `${n}` : "";
          const headers = own ? { cookie: `c=${n}`, "x-n": own } : {};
          assertEquals((await ask(`/p?n=${n}`, { headers })).text, `S ${n} ${own} ${own}`);
        }));
      }),
  );
}

const PAGES = {
  "s/bad.sc": page("half<$ echo detail >&2; exit 1 $>"),
  "s/headless.sc": "#!tpl --cgi\nno header",
  "s/go.sc": "#!tpl --cgi\nLocation: /b\nSet-Cookie: a=1\nSet-Cookie: b=é\nContent-Length: 99\n\n",
  "s/long.sc": page("<$ seq 400000 $>"),
  "s/slow.sc": page("<$ echo >>../started; until [ -e ../go ]; do sleep 0.2; done $>slow"),
  "s/loop.sc": page("<$ for (;;); $>", "-s typescript"),
  "s/quick.sc": page("quick"),
};

test(
  "headers become the response, and a page that fails or times out gives 500 with no details",
  [],
  () =>
    withServer(PAGES, ["--timeout", "2"], async ({ ask, log, port }) => {
      const slowVisitor = rawRequest(port, `POST /quick HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\na=`);
      for (const answer of await Promise.all(["/bad", "/headless", "/loop"].map((path) => ask(path)))) {
        assertEquals([answer.status, answer.text], [500, "500 Internal Server Error\n"]);
      }
      await until(() => /detail[^]*loop\.sc: timed out after 2 s/.test(log()));
      assertMatch(await slowVisitor, /^HTTP\/1\.1 408/);
      assertMatch(
        await rawRequest(port, `POST /quick HTTP/1.1\r\nHost: a\r\nContent-Length: 99999999\r\n\r\n`),
        /^HTTP\/1\.1 413/,
      );
      const { status, headers } = await ask("/go");
      assertEquals([status, headers.get("location"), headers.getSetCookie().length], [302, "/b", 2]);
      assert((await ask("/long")).text === Array.from({ length: 400_000 }, (_, n) => `${n + 1}\n`).join(""));
    }),
);

test(
  "slow pages hold up no other, past the limit the answer is 503, and SIGTERM lets them finish",
  [],
  () =>
    withServer(PAGES, [], async ({ ask, work, stop }) => {
      const started = () => Deno.readTextFile(`${work}/started`).then((text) => text.length, () => 0);
      const slow = Array.from({ length: 14 }, () => ask("/slow"));
      await until(async () => await started() === 14);
      assertEquals((await ask("/quick")).text, "quick");

      const flood = Array.from({ length: 64 + 256 - 14 + 1 }, () => ask("/slow").catch(() => ({})));
      assertEquals((await Promise.race(flood)).status, 503);
      const stopped = stop();
      Deno.writeTextFileSync(`${work}/go`, "");
      assertEquals(new Set((await Promise.all(slow)).map(({ text }) => text)), new Set(["slow"]));
      await Promise.all(flood);
      assertEquals(await stopped, 143);
    }),
);

test(
  "SIGTERM leaves no process behind, even one that ignores it",
  [],
  () =>
    withServer({ "s/p.sc": page("<$ trap '' TERM; echo $$ >../pid; sleep 100 $>") }, [], async ({ ask, run, stop }) => {
      const asked = ask("/p").catch(() => {});
      await run("await '[ -s pid ]'");
      await Promise.all([stop(), asked]);
      assertEquals((await run('gone "$(cat pid)"')).status, 0);
    }),
);
