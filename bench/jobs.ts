/** The jobs that users run, beside the tools that they would otherwise take. */

import { joinWords } from "../engine/syntax/words.ts";
import { LINE, times, type Tools, type Work } from "./works.ts";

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

export function blog({ tpl }: Tools, count: number): Work {
  const page = (title: string, body: string): string => `<html><title>${title}</title><body>\n${body}</body></html>\n`;
  const link = (name: string, title: string): string => `<li><a href="${name}.html">${title}</a></li>\n`;
  return {
    name: "Markdown posts",
    bar: 1 / 3,
    files: {
      ...Object.fromEntries(times(count, (n) => [[`hugo/content/post-${n}.md`, postOf(n)]])),
      "site/{post.slug}.html.sc": `#!tpl --each post=posts\n${page("<$= $post_title $>", "<$== $post_html $>")}`,
      "site/index.html.sc": page(
        "Posts",
        `<$ each p in posts by date reversed; do $>${link("<$= $p_slug $>", "<$= $p_title $>")}<$ done $>`,
      ),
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

/** One request is too quick to time, so each side answers a hundred. */
export function cgiPage({ tpl }: Tools): Work {
  const page = (open: string, value: string, close: string): string =>
    `Content-Type: text/plain\n\nYou asked for ${value} $QUERY_STRING ${close}.\n` +
    `${open} for n in 1 2 3; do ${close}Line ${value} $n ${close}.\n${open} done ${close}`;
  const requests = (command: string): string =>
    `REQUEST_METHOD=GET QUERY_STRING=a=1 /bin/sh -c 'for _ in $(seq 100); do ${command}; done'`;
  return {
    name: "100 CGI requests, by --emit",
    bar: 2,
    files: { "t.sc": page("<$", "<$=", "$>"), rival: `#!/usr/bin/haserl\n${page("<%", "<%=", "%>")}` },
    prepare: `${joinWords([tpl, "--emit", "-o", "page", "t.sc"])} && chmod +x rival`,
    tpl: requests("./page"),
    rival: { name: "haserl", command: requests("./rival") },
  };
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
    rival: { name: "nothing", command: ":" },
  });
  const row = "<$= $r_id $r_name $r_town $r_note $>\n";
  return [
    ...["dash", "bash"].map((shell) =>
      shape(`each over 10,000 rows, ${shell}`, 10_000, `<$ each r in rows; do $>${row}<$ done $>`, ["-s", shell])
    ),
    shape("1,000 records of CSV", 1000, row, ["--each", "r=rows", "-o", "out/{r.id}.txt"]),
    { ...blog(tools, 1000 * scale), name: "1,000 records of Markdown" },
  ];
}
