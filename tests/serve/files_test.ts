// --serve: the files of the folder, and what no visitor may have.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { scenario, test } from "../support/scenario.ts";
import { rawRequest, until, withServer } from "../support/server.ts";

const LONG = "0123456789".repeat(50_000);
const SITE = {
  "s/index.html.sc": "<body><$= home $></body>",
  "s/a b/index.html": "in a",
  "s/b.html": "bee",
  "s/c.css": "0123456789",
  "s/long.bin": LONG,
  "s/404.html": "lost",
  "s/.env": "secret",
  "s/.well-known/x.txt": "known",
  "s/empty/_keep": "",
  secret: "secret",
};

test(
  "files have their types, tags and ranges, and folders their index",
  [],
  () =>
    withServer(SITE, [], async ({ ask }) => {
      const answers = [];
      for (const path of ["/", "/a%20b/", "/b", "/b/", "/none", "/empty/", "/.well-known/x.txt", "/%zz"]) {
        const { status, text } = await ask(path);
        answers.push(`${status} ${text.trim()}`);
      }
      assertEquals(answers, [
        "200 <body>home</body>",
        "200 in a",
        "200 bee",
        "404 lost",
        "404 lost",
        "404 lost",
        "200 known",
        "400 400 Bad Request",
      ]);
      assertEquals((await ask("//a%20b?q")).headers.get("location"), "/a%20b/?q");
      assertEquals((await ask("/b", { method: "POST" })).status, 405);

      const { headers, text } = await ask("/c.css", { method: "HEAD" });
      assertEquals([headers.get("content-type"), headers.get("content-length"), text], [
        "text/css; charset=utf-8",
        "10",
        "",
      ]);
      assertEquals((await ask("/c.css", { headers: { "if-none-match": headers.get("etag") } })).status, 304);
      for (
        const [range, status, part] of [["2-4", 206, "234"], ["-2", 206, "89"], ["-99", 206, "0123456789"], [
          "10-",
          416,
        ], ["0-1,4-5", 200, "0123456789"]]
      ) {
        const answer = await ask("/c.css", { headers: { range: `bytes=${range}` } });
        assertEquals([answer.status, part && answer.text], [status, part]);
      }
      assertEquals((await ask("/c.css", { headers: { range: "bytes=2-4", "if-range": '"old"' } })).status, 200);
      assert((await ask("/long.bin", { headers: { range: "bytes=5-400004" } })).text === LONG.slice(5, 400_005));
    }),
);

test(
  "no spelling and no symlink gives a file outside the folder, a hidden one, or the old file of a page",
  [],
  () =>
    withServer(
      { ...SITE, "s/p.html.sc": "#!tpl --cgi\nContent-Type: text/plain\n\nrun", "o/p.html": "secret" },
      [],
      async ({ run, port, ask }) => {
        await run(
          "cd o; ln -s ../secret link; ln -s .. up; ln -s .env shown; ln -s p.html old; ln -s b.html fine; mkfifo pipe",
        );
        for (
          const path of [
            "/../secret",
            "/%2e%2e/secret",
            "/a%20b/..%2f..%2fsecret",
            "/..\\secret",
            "/link",
            "/up/secret",
            "/.env",
            "/%2eenv",
            "/shown",
            "/old",
            "/pipe",
            "/b.html%00",
          ]
        ) {
          assertMatch(await rawRequest(port, `GET ${path} HTTP/1.0\r\nHost: a\r\n\r\n`), /^HTTP\/1\.\d 404/, path);
        }
        assertEquals([(await ask("/fine")).text, (await ask("/p.html")).text, (await ask("/p")).text], [
          "bee",
          "run",
          "run",
        ]);
      },
    ),
);

test(
  "sources and data inside the served folder are not served",
  [],
  () =>
    withServer({ "s/a.html.sc": "<$+ _part $>", "s/_part": "a", "v.json": "{}", "mine.txt": "mine" }, [
      "--data",
      "v.json",
      "--out-dir",
      ".",
      "s",
    ], async ({ ask }) => {
      const statuses = [];
      for (const path of ["/a.html", "/mine.txt", "/s/a.html.sc", "/s/_part", "/v.json"]) {
        statuses.push((await ask(path)).status);
      }
      assertEquals(statuses, [200, 200, 404, 404, 404]);
    }),
);

test(
  "--watch adds its script to responses only, shows a failure until it is mended, and refuses a foreign Host",
  [],
  () =>
    withServer({ ...SITE, "v.json": "{}" }, ["--watch", "--data", "v.json"], async ({ ask, run, port }) => {
      assertMatch((await ask("/")).text, /^<body>home<script src="\/\.tpl\/reload\?[^"]*"><\/script><\/body>$/);
      assertEquals([(await run("cat o/index.html")).out, (await ask("/c.css")).text], [
        "<body>home</body>",
        "0123456789",
      ]);
      assertMatch(await rawRequest(port, "GET / HTTP/1.1\r\nHost: other.example\r\n\r\n"), /^HTTP\/1\.1 403/);
      for (
        const [file, bad, good, message] of [["s/new.sc", "<$ echo '<why>' >&2; exit 3 $>", "", "&lt;why&gt;"], [
          "v.json",
          "{",
          "{}",
          "bad JSON",
        ]]
      ) {
        await run(`echo "$text" | save ${file}`, { text: bad });
        await until(async () => (await ask("/b")).text.includes(message));
        assertEquals((await ask("/b")).status, 500);
        await run(`echo "$text" | save ${file}`, { text: good });
        await until(async () => (await ask("/b")).text.startsWith("bee"));
      }
    }),
);

scenario("--serve ends with a clear error if it cannot start", {
  files: { "s/a.sc": "<$ exit 3 $>", "good/a": "" },
  run:
    `for args in '0 --out-dir o s' '0 good/a' 'a:b --out-dir o good' '192.0.2.1:0 --out-dir o good'; do tpl --serve $args; echo $?; done`,
  out: "1\n2\n2\n126\n",
  err: [
    /s\/a\.sc: the template ended with status 3/,
    /--serve needs --out-dir/,
    /--serve takes a port/,
    /may not listen on 192\.0\.2\.1/,
  ],
});
