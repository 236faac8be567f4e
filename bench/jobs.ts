/** The jobs that users run, beside the tools that they would otherwise take. */

import { joinWords } from "../engine/syntax/words.ts";
import { LINE, type Side, times, type Tools, type Work } from "./works.ts";

const NO_RIVAL: Side = { name: "nothing", command: ":" };

const HUGO_CONFIG = `disableKinds = ["section", "taxonomy", "term", "RSS", "sitemap", "404"]
disableHugoGeneratorInject = true
uglyURLs = true
publishDir = "../out"
markup.goldmark.parser.autoHeadingID = false
`;

function postOf(n: number): string {
  const date = new Date(Date.UTC(1970, 0, n + 2)).toISOString().slice(0, 10);
  const section = `## Part\n\nSome *stress*, \`code\` and a [link](a.html).\n${LINE.repeat(6)}\n- one\n- two\n\n`;
  return `---\ntitle: Post ${n}\ndate: ${date}\n---\n${section.repeat(9)}`;
}

export function blog({ tpl }: Tools, count: number, language: "sh" | "typescript"): Work {
  const page = (title: string, body: string): string => `<html><title>${title}</title><body>\n${body}</body></html>\n`;
  const link = (name: string, title: string): string => `<li><a href="${name}.html">${title}</a></li>\n`;
  const { title, html } = POST_TAGS[language];
  const list = language === "sh"
    ? `<$ each p in posts by date reversed; do $>${link("<$= $p_slug $>", "<$= $p_title $>")}<$ done $>`
    : "<$ for (const p of posts.toSorted((a, b) => a.date < b.date ? 1 : -1)) { $>" +
      `${link("<$= p.slug $>", "<$= p.title $>")}<$ } $>`;
  const options = language === "sh" ? "" : ` -s ${language}`;
  return {
    name: `Markdown posts, ${language}`,
    bar: language === "sh" ? 0.3 : 0.6,
    files: {
      ...Object.fromEntries(times(count, (n) => [[`hugo/content/post-${n}.md`, postOf(n)]])),
      "site/{post.slug}.html.sc": `#!tpl --each post=posts${options}\n${page(`<$= ${title} $>`, `<$== ${html} $>`)}`,
      "site/index.html.sc": firstLineFor(language) + page("Posts", list),
      "hugo/config.toml": HUGO_CONFIG,
      "hugo/layouts/_default/single.html": page("{{ .Title }}", "{{ .Content }}"),
      "hugo/layouts/index.html": page(
        "Posts",
        `{{ range .Site.RegularPages }}${link("{{ .File.BaseFileName }}", "{{ .Title }}")}{{ end }}`,
      ),
    },
    tpl: joinWords([tpl, "--data", "posts=hugo/content", "--out-dir", "out", "site"]),
    rival: { name: "Hugo", command: "hugo --quiet -s hugo" },
  };
}

/** How a post's title, its HTML and the title of another post are spelt. */
const POST_TAGS = {
  sh: { title: "$post_title", html: "$post_html", other: "$all_0_title" },
  python3: { title: 'post["title"]', html: 'post["html"]', other: 'all[0]["title"]' },
  ruby: { title: 'post["title"]', html: 'post["html"]', other: 'all[0]["title"]' },
  perl: { title: "$post->{title}", html: "$post->{html}", other: "$all->[0]{title}" },
  typescript: { title: "post.title", html: "post.html", other: "all[0].title" },
};
type PostLanguage = keyof typeof POST_TAGS;

function firstLineFor(language: PostLanguage): string {
  return language === "sh" ? "" : `#!tpl -s ${language}\n`;
}

function postsOf(count: number): Work["files"] {
  return Object.fromEntries(times(count, (n) => [[`posts/post-${n}.md`, postOf(n)]]));
}

/** Without `readsOther`, the page has the first post's title as text, so that it writes the same bytes. */
function postPage(language: PostLanguage, readsOther: boolean): string {
  const { title, html, other } = POST_TAGS[language];
  const first = readsOther ? `<$= ${other} $>` : "Post 0";
  return `${
    firstLineFor(language)
  }<html><title><$= ${title} $></title><body>\n<$== ${html} $>First: ${first}</body></html>\n`;
}

function buildPosts({ tpl }: Tools, template: string, ...options: string[]): string {
  return joinWords([
    tpl,
    "--data",
    "posts",
    ...options,
    "--each",
    "post=posts",
    "-o",
    "out/{post.slug}.html",
    template,
  ]);
}

/** The posts in each language, with a second list, and with a timeout. Each is beside the plain posts in shell tags. */
export function postVariants(tools: Tools, count: number): Work[] {
  const variant = (name: string, bar: number, page: string, ...options: string[]): Work => ({
    name,
    bar,
    files: { ...postsOf(count), "t.sc": page, "plain.sc": postPage("sh", false) },
    tpl: buildPosts(tools, "t.sc", ...options),
    rival: { name: "the posts in sh", command: buildPosts(tools, "plain.sc") },
  });
  const forking = ["python3", "ruby", "perl"] as const;
  return [
    ...forking.map((language) => variant(`posts, ${language}`, 1 / 2.5, postPage(language, false))),
    ...(["sh", ...forking] as const).map((language) =>
      variant(`posts with a second list, ${language}`, 1 / 2.5, postPage(language, true), "--data", "all=posts")
    ),
    variant("posts with --timeout", 0.6, postPage("sh", false), "--timeout", "60"),
  ];
}

/** A folder of pages that all get as many posts, and each read one title. */
function sharingPages({ tpl }: Tools, count: number, language: PostLanguage): Work {
  const page = `${firstLineFor(language)}<$= ${POST_TAGS[language].other} $>\n`;
  return {
    name: `500 pages that share 500 posts, ${language}`,
    bar: 0,
    mostGrowth: 12,
    files: { ...postsOf(count), ...Object.fromEntries(times(count, (n) => [[`site/${n}.html.sc`, page]])) },
    tpl: joinWords([tpl, "--data", "all=posts", "--out-dir", "out", "site"]),
    rival: NO_RIVAL,
  };
}

/** With types, tpl must also load the library that removes them. */
export function smallTypeScript({ tpl }: Tools): Work[] {
  const work = (name: string, bar: number, declaration: string): Work => ({
    name,
    bar,
    files: {
      "t.sc": `<$ ${declaration} = 6 * 7 $>Hello, <$= n $>!\n`,
      "js.sc": "<$ const n = 6 * 7 $>Hello, <$= n $>!\n",
    },
    tpl: joinWords([tpl, "-s", "typescript", "t.sc"]),
    rival: { name: "tpl -s node", command: joinWords([tpl, "-s", "node", "js.sc"]) },
  });
  return [
    work("one small template, typescript", 1 / 1.3, "const n"),
    work("one small template, typescript with types", 0, "const n: number"),
  ];
}

export function rowsWithErrexit({ tpl }: Tools, count: number): Work {
  const loop = "<$ each r in rows; do $><$= $r_id $r_name $r_town $r_note $>\n<$ done $>";
  const command = (template: string): string => joinWords([tpl, "--data", "rows.csv", template]);
  return {
    name: "each over rows, with set -e",
    bar: 1 / 1.25,
    files: { "rows.csv": tableOf(count), "t.sc": `<$ set -e # from the source\n$>${loop}`, "plain.sc": loop },
    tpl: command("t.sc"),
    rival: { name: "tpl without it", command: command("plain.sc") },
  };
}

export function config({ tpl }: Tools, count: number): Work {
  const service = (n: number): string =>
    `  - name: app-${n}\n    image: registry.example/app-${n}:1.${n}\n    port: ${8000 + n}\n    tls: ${
      n % 2 === 0
    }\n` +
    `    env:\n      LOG_LEVEL: info\n      REGION: eu-${n % 4}\n      GREETING: say "hello"\n` +
    `    hosts: [a${n}.example, b${n}.example]\n`;
  return {
    name: "config from YAML",
    bar: 1.2,
    files: {
      "values.yaml": ["services:\n", ...times(count, (n) => [service(n)])],
      "t.sc": `<$ each s in services; do $>[<$= $s_name $>]
image = <$= $s_image |> quote $>
port = <$= $s_port $>
<$ if [ "$s_tls" = true ]; then $>tls = on
<$ fi $><$ each key value in s_env; do $>env.<$= $key $> = <$= $value |> quote $>
<$ done $><$ each host in s_hosts; do $>host = <$= $host $>
<$ done $><$ done $>.\n`,
      "t.j2": `{% for s in services %}[{{ s.name }}]
image = {{ s.image | tojson }}
port = {{ s.port }}
{% if s.tls %}tls = on
{% endif %}{% for key, value in s.env.items() %}env.{{ key }} = {{ value | tojson }}
{% endfor %}{% for host in s.hosts %}host = {{ host }}
{% endfor %}{% endfor %}.\n`,
    },
    tpl: joinWords([tpl, "--data", "values.yaml", "t.sc"]),
    rival: { name: "j2", command: "j2 t.j2 values.yaml" },
  };
}

/** One request is too quick to time, so each side answers many. */
export function cgiPages({ tpl }: Tools): Work[] {
  const page = (open: string, value: string, close: string): string =>
    `Content-Type: text/plain\n\nYou asked for ${value} $QUERY_STRING ${close}.\n` +
    `${open} for n in 1 2 3; do ${close}Line ${value} $n ${close}.\n${open} done ${close}`;
  function work(name: string, bar: number, count: number, command: string): Work {
    const requests = (command: string): string =>
      "GATEWAY_INTERFACE=CGI/1.1 REQUEST_METHOD=GET QUERY_STRING=a=1 " +
      joinWords(["/bin/sh", "-c", `for _ in $(seq ${count}); do ${command}; done`]);
    return {
      name: `${count} CGI requests, ${name}`,
      bar,
      files: { "t.sc": page("<$", "<$=", "$>"), rival: `#!/usr/bin/haserl\n${page("<%", "<%=", "%>")}` },
      prepare: `${joinWords([tpl, "--emit", "-o", "page", "t.sc"])} && chmod +x rival`,
      tpl: requests(command),
      rival: { name: "haserl", command: requests("./rival") },
    };
  }
  return [work("by --emit", 2, 100, "./page"), work("by --cgi", 0, 20, joinWords([tpl, "--cgi", "t.sc"]))];
}

function tableOf(count: number): string[] {
  return ["id,name,town,note\n", ...times(count, (n) => [`${n},Holder ${n},Town ${n % 97},"${LINE.trim()}"\n`])];
}

/** Work whose cost must grow no faster than its data. */
export function dataShapesOf(tools: Tools, scale: number): Work[] {
  const shape = (name: string, rows: number, template: string, options: string[]): Work => ({
    name,
    bar: 0,
    files: { "rows.csv": tableOf(rows * scale), "t.sc": template },
    tpl: joinWords([tools.tpl, "--data", "rows.csv", ...options, "t.sc"]),
    rival: NO_RIVAL,
  });
  const row = "<$= $r_id $r_name $r_town $r_note $>\n";
  return [
    ...["dash", "bash"].map((shell) =>
      shape(`each over 10,000 rows, ${shell}`, 10_000, `<$ each r in rows; do $>${row}<$ done $>`, ["-s", shell])
    ),
    {
      ...shape("1,000 records of CSV", 1000, row, ["--each", "r=rows", "-o", "out/{r.id}.txt"]),
      boundsMemory: "rows.csv",
    },
    { ...blog(tools, 1000 * scale, "sh"), name: "1,000 records of Markdown", boundsMemory: "hugo/content" },
    ...(["sh", "python3", "typescript"] as const).map((language) => sharingPages(tools, 500 * scale, language)),
  ];
}
