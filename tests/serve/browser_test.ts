// The examples in a real browser.

import { withBrowser } from "../support/browser.ts";
import { ROOT, test } from "../support/scenario.ts";
import { withServer } from "../support/server.ts";

const FILES = {
  "posts/figs.md": "---\ntitle: Figs\n---\nFirst draft.",
  "s/{post.slug}.html.sc":
    "#!tpl -s typescript --each post=posts\n<body><h1><$= post.title $></h1><$== post.html $></body>",
  "s/book.html.sc": Deno.readFileSync(`${ROOT}/examples/cgi/index.html.sc`),
  "book/_keep": "",
  "note.txt": "From the upload.",
};

test(
  "Chromium: a saved post reloads the page, a failure shows until it is mended, and a form takes an upload",
  ["chromium"],
  () =>
    withServer(
      FILES,
      ["--watch", "--data", "posts", "-D", "GUEST_BOOK=../book"],
      ({ run, work, port }) =>
        withBrowser(`${work}/browser`, async ({ send, evaluate, shows }) => {
          await send("Page.navigate", { url: `http://127.0.0.1:${port}/figs` });
          await shows("First draft");
          await run("sed s/First/Second/ posts/figs.md | save posts/figs.md");
          await shows("Second draft");
          await run("cp s/*slug* good; sed s/post.title/post.title.a.b/ good | save s/*slug*");
          await shows("Cannot read properties of undefined");
          await run("sed 's/<h1>/<h1>Mended /' good | save s/*slug*");
          await shows("Mended Figs");

          await send("Page.navigate", { url: `http://127.0.0.1:${port}/book` });
          await shows("Guest book");
          const { objectId } = await evaluate("document.forms[0].note");
          await send("DOM.setFileInputFiles", { objectId, files: [`${work}/note.txt`] });
          await evaluate("document.forms[0].message.value = 'Lovely <figs>'; document.querySelector('button').click()");
          await shows("Lovely <figs>");
          await shows("note.txt, 16 bytes");
        }),
    ),
);
