// Posts as Jekyll, Hugo, Zola and Eleventy have them, and the two kinds of Markdown.

import { gives, refuses } from "../support/data_files.ts";
import { scenario } from "../support/scenario.ts";

for (
  const [how, top] of [
    ["in TOML", '+++\ntitle = "Figs"\n+++\n'],
    ["in TOML, with a BOM and CRLF", '\ufeff+++\r\ntitle = "Figs"\r\n+++\r\n'],
    ["in JSON", '{\n  "title": "Figs"\n}\n'],
    ["in YAML, after empty lines", "\n\n---\ntitle: Figs\n---\n"],
    ["with a key in quotes, after an empty line", '\n---\n"title": Figs\n---\n'],
    ["in TOML, after an empty line", '\n+++\ntitle = "Figs"\n+++\n'],
    ["that ends in dots", "---\ntitle: Figs\n...\n"],
    ["that is marked as JSON", '---json\n{\n"title": "Figs"\n}\n---\n'],
    ["that is marked as TOML", '---toml\ntitle = "Figs"\n---\n'],
  ]
) {
  gives(`front matter ${how}`, { "p.md": `${top}Hi\n` }, "--data p.md", {
    title: "Figs",
    text: "Hi\n",
    html: "<p>Hi</p>\n",
  });
}
refuses("p.md", '\n+++\ntitle = "Figs"\nday = soon\n+++\n', /^tpl: p\.md:4:7: bad TOML[^]*needs quotes/);
refuses("p.md", "+++\ntitle: Figs\n+++\n", /^tpl: p\.md:2:6: bad TOML[^]*with no colon/);
refuses("p.md", '+++\ntitle = "Figs"\n\nHi\n', /^tpl: p\.md:1:1: this front matter never closes[^]*a line \+\+\+/);
refuses("p.md", '---\ntitle = "Figs"\n---\n', /^tpl: p\.md:1:1: this front matter has no keys[^]*two lines \+\+\+/);
refuses("p.md", '{\n  "title": "Figs"\n  "a": 1\n}\nHi\n', /^tpl: p\.md:3:3: bad JSON/);

function converts(name, text, html, options = "", err = "") {
  const files = { "p.md": text, "t.sc": "<$= $html $>" };
  scenario(`markdown: ${name}`, { files, run: `tpl --data p.md ${options} t.sc`, out: html, err });
}

converts("a rule after an empty line is no front matter", "\n---\nHi\n\n---\n", "<hr />\n<p>Hi</p>\n<hr />\n");
converts("a shortcode is no front matter", "{{ note }}\n", "<p>{{ note }}</p>\n");
converts("JSON inside a sentence is no front matter", '{"a": 1} is one.\n', "<p>{&quot;a&quot;: 1} is one.</p>\n");
converts(
  "file: and data: links are links, and scripts are not",
  "[a](file:///plan.pdf) [b](data:text/plain,x) [c](javascript:x)\n",
  '<p><a href="file:///plan.pdf">a</a> <a href="data:text/plain,x">b</a> [c](javascript:x)</p>\n',
);
converts(
  "a key that the text replaces gets a warning",
  "---\ntitle: A\nhtml: true\n---\nHi\n",
  "<p>Hi</p>\n",
  "",
  /^tpl: p\.md:3: the Markdown below replaces the front matter's key html\n.*another name\n$/,
);

const EXTRAS = "# A *b*!\n\n# A b\n\n~~x~~ www.example.com README.md\n";
converts(
  "the default has none of GitHub's additions",
  EXTRAS,
  "<h1>A <em>b</em>!</h1>\n<h1>A b</h1>\n<p>~~x~~ www.example.com README.md</p>\n",
);
converts(
  "gfm has ids, strikethrough and bare links",
  EXTRAS,
  '<h1 id="a-b">A <em>b</em>!</h1>\n<h1 id="a-b-1">A b</h1>\n' +
    '<p><del>x</del> <a href="http://www.example.com">www.example.com</a> README.md</p>\n',
  "--markdown=gfm",
);
converts(
  "gfm shows a link's address as it is written",
  "https://example.com/a%20b\n",
  '<p><a href="https://example.com/a%20b">https://example.com/a%20b</a></p>\n',
  "--markdown=gfm",
);
converts(
  "gfm has task lists",
  "- [x] a\n",
  '<ul class="task-list-container">\n<li class="task-list-item">' +
    '<input type="checkbox" class="task-list-item-checkbox" checked="checked" disabled="disabled" />a</li>\n</ul>\n',
  "--markdown=gfm",
);

const FOOTNOTE = "A.[^1]\n\n[^1]: See above.\n";
converts(
  "gfm has footnotes",
  FOOTNOTE,
  '<p>A.<sup class="footnote-ref"><a href="#fn1" id="fnref1">[1]</a></sup></p>\n<hr class="footnotes-sep" />\n' +
    '<section class="footnotes">\n<ol class="footnotes-list">\n<li id="fn1" class="footnote-item">' +
    '<p>See above. <a href="#fnref1" class="footnote-backref">\u21a9\ufe0e</a></p>\n</li>\n</ol>\n</section>\n',
  "--markdown=gfm",
);
scenario("markdown: the footnotes of a folder get one warning without gfm", {
  files: { "t.sc": "x", "d/a.md": `---\nn: 1\n---\n${FOOTNOTE}`, "d/b.md": FOOTNOTE },
  run: "tpl --data d t.sc",
  out: "x",
  err: "tpl: d/a.md:6: CommonMark has no footnotes\n  to have them, add --markdown=gfm\n",
});
converts("a footnote in a code block gets no warning", "```\n[^1]: x\n```\n", "<pre><code>[^1]: x\n</code></pre>\n");
scenario("markdown: an unknown kind is refused", {
  files: { "t.sc": "x", "p.md": "Hi" },
  run: "tpl --markdown=pandoc --data p.md t.sc",
  err: /^tpl: .*commonmark.*gfm.*pandoc/,
  status: 2,
});

scenario("a folder has its .markdown posts, and names each kind of post or data that it leaves out", {
  files: {
    "t.sc": "<$ each p in d; do $><$= $p_slug $>;<$ done $>",
    ...Object.fromEntries(
      ["a.markdown", "b.MD", "c.mdx", "d.mdx", "e.jsonl", "desktop.ini", "_f.rst", "g.png"].map((n) => [`d/${n}`, "x"]),
    ),
  },
  run: "tpl --data d t.sc",
  out: "a;b;",
  err: /^tpl: d\/c\.mdx: files that end in \.mdx are left out.*\n.*\.md.*\ntpl: d\/e\.jsonl: .*\n.*plain JSON.*\n$/,
});
converts(
  "gfm: an address may be the text of a link, or stand in brackets",
  "Learn more: [https://a.example/b](https://a.example/c) [see https://a.example/d].",
  '<p>Learn more: <a href="https://a.example/c">https://a.example/b</a> ' +
    '[see <a href="https://a.example/d">https://a.example/d</a>].</p>\n',
  "--markdown=gfm",
);
