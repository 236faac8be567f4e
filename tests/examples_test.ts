import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { delay } from "../engine/run/stop.ts";
import { inSandbox, ROOT, scenario, test, TPL } from "./support/scenario.ts";

scenario("examples: the greeting", {
  run: '"$ROOT/examples/greeting.sc" you',
  out: "Hello, you!\n3... 2... 1... go!\n",
});
scenario("examples: the config file", {
  run: 'cd "$ROOT/examples/config"; tpl --data servers.json -D tls_enabled=no nginx.conf.sc',
  out: `upstream app {
    server 10.0.0.1:8080;
    server 10.0.0.2:8080;
}

server {
    server_name example.org;
    listen 80;

    location / {
        proxy_pass http://app;
        proxy_set_header Host $host;
    }
}
`,
});
scenario("examples: the site", {
  run: 'site=$ROOT/examples/site; tpl --data "$site/site.json" --out-dir o "$site/src"; cd o; find . -type f | sort; ' +
    "grep -h 'Peas\\|stylesheet\\|current' index.html notes/compost.html",
  out: `./index.html
./notes/compost.html
./style.css
  <link rel="stylesheet" href="style.css">
      <a href="index.html" aria-current="page">Calendar</a>
      <tr><td>Peas &amp; mangetout</td><td>April</td><td>July</td></tr>
  <link rel="stylesheet" href="../style.css">
      <a href="../notes/compost.html" aria-current="page">Compost</a>
`,
  needs: ["python3"],
});

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Sends the request as it is written: `fetch` would percent-encode the query. */
async function request(port, head, body = "") {
  for (let tries = 0;; tries++) {
    const connection = await Deno.connect({ hostname: "127.0.0.1", port }).catch((error) =>
      assert(tries < 400, `${error}`)
    );
    if (connection) {
      await connection.write(
        new TextEncoder().encode(`${head} HTTP/1.0\r\n${body && `Content-Length: ${body.length}\r\n`}\r\n${body}`),
      );
      return await new Response(connection.readable).text();
    }
    await delay(50);
  }
}

test("examples: the CGI page under lighttpd, which gives it no PATH", ["lighttpd", "python3"], () => {
  const page = Deno.readFileSync(`${ROOT}/examples/cgi/index.html.sc`);
  return inSandbox({ "www/index.html.sc": page, "www/<script>a  b": "" }, async ({ work, temp }) => {
    const port = freePort();
    Deno.writeTextFileSync(
      `${work}/conf`,
      `server.modules = ("mod_setenv", "mod_cgi")
      server.bind = "127.0.0.1"
      server.port = ${port}
      server.document-root = "${work}/www"
      server.upload-dirs = ("${work}")
      server.http-parseopts = ("url-normalize" => "disable")
      setenv.add-environment = ("TMPDIR" => "${temp}")
      cgi.assign = (".sc" => "${TPL}")\n`,
    );
    const server = new Deno.Command("lighttpd", { args: ["-D", "-f", `${work}/conf`], stderr: "null" }).spawn();
    try {
      const got = await request(port, "GET /index.html.sc?<script>");
      assertStringIncludes(got, "200 OK\r\nContent-Type: text/html; charset=utf-8\r\n");
      assertStringIncludes(got, "<ul>\n  <li>&lt;script&gt;a  b</li>\n  <li>index.html.sc</li>\n</ul>\n");
      assertStringIncludes(got, "<code>&lt;script&gt;</code>");
      const posted = await request(port, "POST /index.html.sc", "message=%3Cscript%3E+%C3%A9");
      assertStringIncludes(posted, "<p>Posted message: &lt;script&gt; é</p>\n");
      assertEquals(`${got}${posted}`.includes("<script>"), false);
    } finally {
      server.kill();
      await server.status;
    }
  });
});
