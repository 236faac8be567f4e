import { scenario } from "../support/scenario.ts";

scenario("examples: the greeting", {
  run: '"$ROOT/examples/greeting.sc" you',
  out: "Hello, you!\n3... 2... 1... go!\n",
});
scenario("examples: the config file", {
  run: 'cd "$ROOT/examples/config"; tpl --data servers.json --set tls.enabled=no nginx.conf.sc',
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
scenario("examples: the Kubernetes files read back, and the ingress exists only when it is enabled", {
  files: {
    "read.py": `import json, yaml
deployment, service, secret = yaml.safe_load_all(open("out/app.yaml"))
tls = yaml.safe_load(open("out/ingress.yaml"))["spec"]["tls"]
print(json.dumps([deployment["spec"]["replicas"], *deployment["spec"]["template"]["spec"]["containers"], secret["stringData"], tls], separators=",:"))`,
  },
  run: `cp -r "$ROOT"/examples/kubernetes/{*.yaml,*.json,templates} .
    set -- --schema values.schema.json --prune out.sha256 --out-dir out templates
    tpl --data values.yaml --merge prod.yaml --set image.tag=1.20 "$@"; python3 read.py
    tpl --data values.yaml "$@"; ls out; ! grep Probe out/app.yaml`,
  out: JSON.stringify([3, {
    name: "shop",
    image: "registry.example/shop:1.20",
    ports: [{ name: "http", containerPort: 8080 }],
    env: [{ name: "LOG_LEVEL", value: "warn" }],
    resources: { limits: { cpu: "500m", memory: "1Gi" } },
    readinessProbe: { httpGet: { path: "/health", port: "http" } },
  }, {
    "database-url": 'postgres://shop:"#example: only"@db/shop',
    "tls.crt": "-----BEGIN CERTIFICATE-----\nbm90IGEgcmVhbCBvbmU=\n-----END CERTIFICATE-----\n",
  }, [{ hosts: ["shop.example"], secretName: "shop-tls" }]]) + "\napp.yaml\n",
  needs: ["PyYAML"],
});
scenario("examples: the Kubernetes schema finds a misspelt key", {
  run:
    `cd "$ROOT/examples/kubernetes"; tpl --data values.yaml --set replica=3 --schema values.schema.json --out-dir - templates`,
  status: 1,
  err: /replica\b.*replicas/,
});
scenario("examples: the Deno server", {
  files: {
    "ask.ts": "await Deno.stdout.write(await (await fetch(Deno.args[0])).bytes())",
  },
  run: `deno run -R -N -c "$ROOT/deno.json" "$ROOT/examples/server/main.ts" 0 2>log & await 'grep -q http: log'
    for q in pea '<b>'; do deno run -N --no-config ask.ts "$(grep -o 'http:[^ ]*/' log)?q=$q" | grep '<li>\\|<p>'; done
    kill $!`,
  out: "  <li>Peas &amp; beans: €2.50</li>\n<p>Nothing matches &lt;b&gt;.</p>\n",
});
scenario("examples: the letters", {
  run:
    `from=$ROOT/examples/letters; tpl --data "$from/plots.csv" --each row=plots -o 'out/plot-{row.plot}.tex' "$from/letter.tex.sc"
    ls out; cat out/* | grep 'begin{letter}\\|note'`,
  out: String.raw`plot-14.tex
plot-21.tex
plot-7.tex
\begin{letter}{Beans \& Leeks Club \\ Plot 14}
\begin{letter}{Hut \#2, shared \\ Plot 21}
Please note: Includes water\_tap\_B.
\begin{letter}{The school garden \\ Plot 7}
Please note: 50\% off for schools.
`,
});
scenario("examples: the blog, its feed, and a post saved under --watch", {
  files: {
    "read.py": `import xml.etree.ElementTree as tree
for entry in tree.parse("public/feed.xml").iterfind("{*}entry"): print(entry.findtext("{*}title"))`,
  },
  run: `cp -r "$ROOT"/examples/site/{build,model.json.sc,posts,site.yaml,src} .; ./build; find public -type f | sort
    grep -oh 'posts/[a-z]*' public/index.html public/page-2.html; python3 read.py; grep -c '<td>' public/posts/peas.html
    grep -o '8 March 2026\\|class="footnotes"\\|"prev" href="[a-z]*\\|"next" href="[a-z]*' public/posts/compost.html
    ./build --watch & sed 's/^title: .*/title: New-title/' posts/peas.md | save posts/peas.md
    await '[ $(grep -rl New-title public | wc -l) = 5 ]'
    sed 's/^title:/draft: true\\n&/' posts/garlic.md | save posts/garlic.md
    await '[ ! -e public/tags/cold-months.html ]'
    await '[ ! -e public/posts/garlic.html ] && [ ! -e public/page-2.html ]'; kill $!; wait $!; ./build --check`,
  out: `public/feed.xml
public/index.html
public/page-2.html
public/posts/compost.html
public/posts/garlic.html
public/posts/peas.html
public/style.css
public/tags/cold-months.html
public/tags/soil.html
public/tags/sowing.html
posts/peas
posts/compost
posts/garlic
Peas & mangetout
A heap that works
Garlic before the frost
6
8 March 2026
class="footnotes"
"prev" href="garlic
"next" href="peas
`,
  needs: ["python3"],
});
scenario("an entry point from --emit runs with busybox alone", {
  template:
    '#!tpl --strict\n<$ { $>port <$= $PORT |> quote $>\n<$ each h in hosts; do $><$= $h $>\n<$ done; } >app.conf; exec "$@" $>',
  files: { "hosts.yaml": "[a, b]" },
  run: `mkdir -p root/{bin,tmp,dev}; tpl --data hosts.yaml --emit -o root/entry t.sc; touch root/dev/null
    for file in $(command -v busybox) $(ldd "$(command -v busybox)" 2>&1 | grep -o '/[^ ]*'); do cp -L --parents $file root; done
    [ -e root/bin/busybox ] || cp "$(command -v busybox)" root/bin; chroot root /bin/busybox --install -s /bin
    env -i PORT=80 "$(command -v chroot)" root /entry cat app.conf; env -i "$(command -v chroot)" root /entry echo no 2>&- || echo stopped`,
  out: 'port "80"\na\nb\nstopped\n',
  needs: ["root", "busybox"],
});
