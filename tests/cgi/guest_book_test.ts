// examples/cgi under a real lighttpd, set up as the manual says.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { dirname } from "../../engine/system/paths.ts";
import { inSandbox, IS_THOROUGH, ROOT, test, TPL } from "../support/scenario.ts";
import { withLighttpd } from "../support/server.ts";

const [, SETUP] = /^```lighttpd\n([^]*?)^```$/m.exec(Deno.readTextFileSync(`${ROOT}/docs/cgi.md`));

const SHOP = "Content-Type: text/plain; charset=utf-8\n\n<$= $title $form_a $>";

/** Gives `action` a way to ask the server, once that answers. */
function withServer(action) {
  const files = {
    "www/index.html.sc": Deno.readFileSync(`${ROOT}/examples/cgi/index.html.sc`),
    "www/fails.sc": "#!/usr/bin/env -S tpl --cgi\nContent-Type: text/html\n\nhalf<$ exit 3 $>",
    "www/shop.sc": `#!/usr/bin/env -S tpl --cgi --data ../site.yaml\n${SHOP}`,
    "www/direct.sc": `#!${TPL} --cgi --data ../site.yaml -s python\nContent-Type: text/plain\n\n<$= title $>`,
    "site.yaml": "title: Shop",
    "book/.keep": "",
  };
  return inSandbox(files, ({ work, temp }) => {
    for (const { name } of Deno.readDirSync(`${work}/www`)) Deno.chmodSync(`${work}/www/${name}`, 0o755);
    const setup = SETUP.replace("/usr/local/bin", dirname(TPL)).replace("/var/lib/guest-book", `${work}/book`);
    const settings = `${setup}\nsetenv.add-environment += ("TMPDIR" => "${temp}")`;
    return withLighttpd(
      `${work}/www`,
      settings,
      (ask) => action((options = {}, page = "index.html.sc") => ask(`/${page}`, options)),
    );
  });
}

test(
  "the guest book: a post, an upload, a cookie, markup in every field, and failures",
  ["lighttpd"],
  () =>
    withServer(async (ask) => {
      const markup = '"><script>é\r\nX: y';
      const body = new FormData();
      body.set("name", markup);
      body.set("message", markup);
      body.set("note", new File(["<script>\0"], "<script>.txt"));
      const posted = await ask({ method: "POST", body });
      assertEquals([posted.status, posted.headers.get("location"), posted.headers.get("x")], [303, "?", null]);
      assertEquals((await ask({ method: "POST", body: new URLSearchParams({ message: "plain" }) })).status, 303);

      const cookie = posted.headers.get("set-cookie").split(";")[0];
      const page = await ask({ headers: { cookie } }, "index.html.sc?--emit+<script>");
      const escaped = "&quot;&gt;&lt;script&gt;é\r\nX: y";
      assertEquals([page.status, page.headers.get("content-type")], [200, "text/html; charset=utf-8"]);
      assertStringIncludes(page.text, `<input name="name" value="${escaped}">`);
      assertStringIncludes(page.text, `<h2>${escaped}</h2>\n  <p>${escaped}</p>\n`);
      assertStringIncludes(page.text, "<summary>&lt;script&gt;.txt, 9 bytes</summary>\n    <pre>&lt;script&gt;?</pre>");
      assertStringIncludes(page.text, "<h2>Somebody</h2>\n  <p>plain</p>\n");
      assertEquals(page.text.includes("<script>"), false);

      const failed = await ask({}, "fails.sc");
      assertEquals([failed.status, failed.text], [500, "500 Internal Server Error\n"]);
      const large = new URLSearchParams({ message: "x".repeat(16 * 2 ** 20) });
      assertEquals((await ask({ method: "POST", body: large })).status, 413);
    }),
);

test(
  "under lighttpd: options on the first line, a declared charset, and HEAD",
  ["lighttpd", "python3"],
  () =>
    withServer(async (ask) => {
      const headers = { "content-type": "application/x-www-form-urlencoded; charset=ISO-8859-1" };
      assertEquals((await ask({ method: "POST", headers, body: "a=caf%E9" }, "shop.sc")).text, "Shop café");
      assertEquals((await ask({}, "direct.sc")).text, "Shop");
      const head = await ask({ method: "HEAD" }, "shop.sc");
      assertEquals([head.status, head.headers.get("content-type")], [200, "text/plain; charset=utf-8"]);
    }),
);

test("the guest book: of many posts, 8 at a time, none is lost", ["lighttpd"], () =>
  withServer(async (ask) => {
    const all = Array.from({ length: IS_THOROUGH ? 200 : 24 }, (_, n) => n);
    const queue = all.values();
    await Promise.all(Array.from({ length: 8 }, async () => {
      for (const n of queue) {
        const body = new FormData();
        body.set("message", `${n}`);
        if (n % 4 === 0) body.set("note", new File(["text"], "a.txt"));
        assertEquals((await ask({ method: "POST", body })).status, 303);
      }
    }));
    const shown = Array.from((await ask()).text.matchAll(/<p>(\d+)<\/p>/g), ([, n]) => Number(n));
    assertEquals(shown.sort((a, b) => a - b), all);
  }));
