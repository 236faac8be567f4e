// Installing, packing and publishing. Each result is used outside the checkout.

import { walkSync } from "@std/fs/walk";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import config from "../../deno.json" with { type: "json" };
import { inSandbox, ROOT, scenario } from "../support/scenario.ts";

const GREETING = "Hello, world!\n3... 2... 1... go!\n";
const NESTED = { "t.sc": '[<$ "$SHELLCAT" part.sc in $>]', "part.sc": "<$= $1 $>" };

scenario("install puts everything under the prefix, and keeps other programs", {
  files: { "p/bin/esh": "mine" },
  run: `install() { TMPDIR=$PWD deno task -q -c "$ROOT/deno.json" install --prefix p "$@"; }
    install --links; cat p/bin/esh; rm p/bin/esh; install --links >said; grep -c 'Installed .*/p/bin/tpl' said
    cd p; find . ! -type d | LC_ALL=C sort; PATH=$PWD/bin:/bin "$ROOT/examples/greeting.sc"; echo '<%= 1 %>' | bin/esh -`,
  out: `mine1
./bin/esh
./bin/shellcat
./bin/tmplt
./bin/tpl
./share/bash-completion/completions/tpl
./share/doc/tpl/LICENSE
./share/fish/vendor_completions.d/tpl.fish
./share/man/man1/tpl.1
./share/vim/vimfiles/ftdetect/tpl.vim
./share/vim/vimfiles/syntax/tpl.vim
./share/zsh/site-functions/_tpl
${GREETING}1\n`,
  err: /p\/bin\/esh is another program/,
});

/** `pack EXECUTABLE` writes an archive and its sum in the working directory. */
const PACK = `pack() {
  deno eval -c "$ROOT/deno.json" "import { pack, writeSums } from '$ROOT/scripts/pack.ts';
    await writeSums([await pack('$1', 'here', '$PWD')], '$PWD')"
}`;

scenario("an archive unpacks to a working tpl, and its sum checks", {
  run: `${PACK}; pack "$ROOT/dist/tpl"
    sha256sum -c SHA256SUMS; tar -xzf *.tar.gz; cd tpl-*/; bin/tpl "$ROOT/examples/greeting.sc"; ls share/man/man1`,
  out: `tpl-${config.version}-here.tar.gz: OK\n${GREETING}tpl.1\n`,
});

for (const tar of ["tar", "bsdtar"]) {
  // The tar on PATH first gives the staged files to another user, as if that user were packing them.
  scenario(`packed by ${tar}, the files belong to root and everyone can read them`, {
    files: { "own/tar": '#!/bin/sh\n[ "$1" = --version ] || chown -R 12:34 "$TMPDIR"/tpl-pack-*\nexec "$REAL" "$@"' },
    run: `${PACK}; chmod +x own/tar; export REAL=$(command -v ${tar}); umask 077; PATH=$PWD/own:$PATH pack /bin/true
      tar -tvzf *.tar.gz | awk '{ print $1, $2 }' | LC_ALL=C sort | uniq; tar -tvzf *.tar.gz | grep -c '^-rwx'`,
    out: "-rw-r--r-- 0/0\n-rwxr-xr-x 0/0\ndrwxr-xr-x 0/0\n1\n",
    needs: [tar, "root"],
  });
}

scenario("an archive carries the licences of Deno, @std and each package", {
  run: `${PACK}; pack /bin/true; tar -xzf *.tar.gz; cd tpl-*/share/doc/tpl/licences
    grep -l 'Permission is hereby granted' deno* markdown-it.txt papaparse* toml*; grep -h '^Copyright' deno.txt deno-std.txt`,
  out: "deno-std.txt\ndeno.txt\nmarkdown-it.txt\npapaparse.txt\ntoml-eslint-parser.txt\n" +
    "Copyright 2018-2026 the Deno authors\nCopyright 2018-2022 the Deno authors.\n",
});

scenario("a release refuses a test runtime, the stand-ins and a wrong tag", {
  run: `mkdir copy; cd "$ROOT"; cp -r cli engine scripts deno.json deno.lock "$OLDPWD/copy"; cd "$OLDPWD/copy"
    cp -r scripts/stand-ins .offline; for package in .offline/*; do mv $package/manifest.json $package/deno.json; done
    release() { deno run -q -A scripts/release.ts "$@"; printf $?; }; DENORT_BIN=x release; release; release --tag v0; ls`,
  out: "111cli\ndeno.json\ndeno.lock\nengine\nscripts\n",
  err: /^tpl: .*never a test runtime.*\ntpl: .*never the stand-ins.*\ntpl: the tag is v0, /,
});

scenario("a script reads the options that its usage line shows, and refuses others", {
  files: {
    "s.ts": `const { optionsOf, script } = await import(Deno.env.get("ROOT") + "/scripts/common.ts");
      await script(() => console.log(...[...optionsOf("s [--to DIR] [--list=A,B] [--all]")].sort().flat()));`,
  },
  run: `s() { deno run -q -A -c "$ROOT/deno.json" s.ts "$@" 2>&1 | head -n 1; }
    s --to 007 --list=a,b --all; s --to=-x --list 'a b'; s --too x; s --all x; s -- x; s --to; s --to --all; s --list=`,
  out: "all yes list a,b to 007\nlist a b to -x\ntpl: cannot read --too\ntpl: cannot read x\ntpl: cannot read x\n" +
    "tpl: --to needs a value\ntpl: --to needs a value\ntpl: --list needs a value\n",
});

const read = (path) => Deno.readTextFileSync(`${ROOT}/${path}`);
const SOURCES = ["cli", "engine"].flatMap((folder) => [...walkSync(`${ROOT}/${folder}`)])
  .filter((entry) => entry.isFile).map(({ path }) => path.slice(ROOT.length + 1));

Deno.test("each package has one exact version, and the lock file has npm's with no registry's host", () => {
  const tests = Array.from(walkSync(`${ROOT}/tests`), ({ path }) => path.slice(ROOT.length + 1))
    .filter((path) => path.endsWith(".ts"));
  const imports = [...SOURCES, ...tests].flatMap((path) =>
    read(path).match(/(?<=(?:from |import[ (])")(?:npm|jsr):@?\w[^@"]*@?[^/"]*/g) ?? []
  );
  const lock = JSON.parse(read("deno.lock"));
  const pinned = [...Object.values(config.imports), ...Object.keys(lock.specifiers)];
  assert(imports.includes(config.imports["@std/fs"]));
  assertEquals(imports.filter((name) => !pinned.includes(name)), [], "not in deno.json or deno.lock");
  for (const name of [...imports, ...Object.values(config.imports)]) assertMatch(name, /@\d+\.\d+\.\d+$/);

  const unused = Object.keys(lock.specifiers).filter((name) => name.startsWith("npm:") && !imports.includes(name));
  assertEquals(unused, [], "remove deno.lock, and run: scripts/deno cache main.ts tests/*.ts");
  assertEquals(read("deno.lock").match(/\w+:\/\/[^"]*/g), null);
});

Deno.test("the workflow has exact versions, with the Deno that scripts/deno gets, and a release waits for macOS", () => {
  const workflow = read(".github/workflows/ci.yml");
  for (const action of workflow.match(/uses: .*/g)) assertMatch(action, /@v\d+\.\d+\.\d+$/);
  const [, version] = /DENO_VERSION: (.*)/.exec(workflow);
  assertStringIncludes(read("scripts/get-tool"), `@${version}" deno`);
  assertStringIncludes(workflow, "needs: [test, macos]");
});

/** The files that `deno publish` would send. */
async function published(run) {
  const { err } = await run('cd "$ROOT"; deno publish --dry-run --allow-dirty --no-check');
  const own = err.split(/^Simulating publish of /m).find((part) => part.startsWith(config.name));
  return Array.from(own.matchAll(/file:\/\/(\S+) \(/g), ([, url]) => decodeURIComponent(url).slice(ROOT.length + 1));
}

Deno.test("the package holds the product and nothing else", () =>
  inSandbox({}, async ({ run }) => {
    assertEquals(
      (await published(run)).sort(),
      [...SOURCES, "LICENSE", "README.md", "deno.json", "main.ts", "mod.ts"].sort(),
    );
  }));

/** A registry with tpl and the stand-ins. As JSR does, it rewrites bare imports to `jsr:` ones. */
async function serveRegistry(files) {
  const routes = new Map();
  const packages = [[ROOT, "deno.json", files]];
  for (const { name } of Deno.readDirSync(`${ROOT}/scripts/stand-ins`)) {
    const folder = `${ROOT}/scripts/stand-ins/${name}`;
    packages.push([folder, "manifest.json", [...Deno.readDirSync(folder)].map((entry) => entry.name)]);
  }
  for (const [folder, manifestName, names] of packages) {
    const { name, version, exports } = JSON.parse(Deno.readTextFileSync(`${folder}/${manifestName}`));
    const manifest = {};
    for (const file of names) {
      const text = Deno.readTextFileSync(`${folder}/${file}`).replace(
        /from "(@std\/\w+)/g,
        (_, bare) => `from "${config.imports[bare]}`,
      );
      const bytes = new TextEncoder().encode(text);
      const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
      manifest[`/${file}`] = {
        size: bytes.length,
        checksum: `sha256-${Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("")}`,
      };
      routes.set(`/${name}/${version}/${file}`, [
        bytes,
        file.endsWith(".json") ? "application/json" : "text/typescript",
      ]);
    }
    const json = (value) => [JSON.stringify(value), "application/json"];
    routes.set(`/${name}/meta.json`, json({ versions: { [version]: {} } }));
    routes.set(
      `/${name}/${version}_meta.json`,
      json({ manifest, exports: typeof exports === "string" ? { ".": exports } : exports }),
    );
  }
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const [body, type] = routes.get(new URL(request.url).pathname) ?? [];
    return new Response(body, body ? { headers: { "content-type": type } } : { status: 404 });
  });
}

Deno.test("from a registry, the package runs and imports, with a nested $SHELLCAT", () => {
  const use = `import { renderFile } from "jsr:${config.name}"; console.log(await renderFile("t.sc"));`;
  return inSandbox({ ...NESTED, "use.ts": use }, async ({ run, work }) => {
    const registry = await serveRegistry(await published(run));
    try {
      const deno = "deno run -q --allow-read --allow-write --allow-env --allow-run=sh";
      const result = await run(
        `${deno} jsr:${config.name} t.sc; ${deno} use.ts; ${deno} jsr:${config.name} --out-dir o t.sc; cat o/t`,
        {
          JSR_URL: `http://127.0.0.1:${registry.addr.port}/`,
          DENO_DIR: `${work}/cache`,
        },
      );
      assertEquals(result, { status: 0, out: "[in][in]\n[in]", err: "" });
    } finally {
      await registry.shutdown();
    }
  });
});

Deno.test("from a registry, every format and every export works with the same grants", () => {
  const files = {
    "d/a.yaml": "v: 1",
    "d/b.toml": "v = 2",
    "d/c.md": "---\nv: 3\n---\n",
    "d/d.csv": "v\n4",
    "s/t.sc": "<$= $d_0_v $d_1_v $d_2_v $d_3_items_0_v $>\n",
    "use.ts": `import { build, loadData } from "jsr:${config.name}";
      const [{ path }] = await build("s", { outDir: "o", vars: { d: await loadData("d") } });
      console.log(Deno.readTextFileSync(path).trim());`,
  };
  return inSandbox(files, async ({ run, work, env }) => {
    const registry = await serveRegistry(await published(run));
    try {
      const deno = "deno run -q --no-prompt --allow-read --allow-write --allow-env --allow-run=sh";
      const result = await run(
        `mkdir cache; cp -r "${env.DENO_DIR}/npm" cache; ${deno} jsr:${config.name} --data d s/t.sc; ${deno} use.ts
        printf a=5 | REQUEST_METHOD=POST CONTENT_LENGTH=3 CONTENT_TYPE=application/x-www-form-urlencoded \\
          ${deno} jsr:${config.name} -q --cgi <(echo '<$= $form_a $>')`,
        { JSR_URL: `http://127.0.0.1:${registry.addr.port}/`, DENO_DIR: `${work}/cache` },
      );
      assertEquals(result, { status: 0, out: "1 2 3 4\n1 2 3 4\n5\n", err: "" });
    } finally {
      await registry.shutdown();
    }
  });
});

Deno.test("from a registry, in a folder with a package.json, --no-config lets tpl load its npm packages", () => {
  const files = { "package.json": "{}", "d.yaml": "v: 1", "t.sc": "<$= $v $>" };
  return inSandbox(files, async ({ run, work, env }) => {
    const registry = await serveRegistry(await published(run));
    try {
      const own = { JSR_URL: `http://127.0.0.1:${registry.addr.port}/`, DENO_DIR: `${work}/cache` };
      const tpl = (flag) =>
        `deno run -q ${flag} --allow-read --allow-write --allow-env --allow-run=sh jsr:${config.name} --data d.yaml t.sc`;
      await run(`mkdir cache; cp -r "${env.DENO_DIR}/npm" cache`);
      assertEquals(await run(tpl("--no-config"), own), { status: 0, out: "1", err: "" });
      const without = await run(tpl(""), own);
      assertEquals(without.status, 1);
      assertMatch(without.err, /Could not find a matching package for 'npm:.* in the node_modules directory/);

      const advice = `deno run -q jsr:${config.name} --data d.yaml t.sc 2>err; eval "$(tail -n 1 err)"`;
      assertEquals((await run(advice, own)).out, "1");
    } finally {
      await registry.shutdown();
    }
  });
});

Deno.test("deno check passes a script outside the clone that imports mod.ts, and finds its type errors", () => {
  const use = (type) =>
    `import { render } from "${ROOT}/mod.ts";\nexport const text: ${type} = await render("a", { vars: { a: 1 } });`;
  return inSandbox({ "good.ts": use("string"), "bad.ts": use("number") }, async ({ run, work, env }) => {
    const registry = await serveRegistry([]);
    try {
      const own = { JSR_URL: `http://127.0.0.1:${registry.addr.port}/`, DENO_DIR: `${work}/cache` };
      const good = await run(`mkdir cache; cp -r "${env.DENO_DIR}/npm" cache; deno check -q good.ts`, own);
      assertEquals(good, { status: 0, out: "", err: "" });
      const bad = await run("deno check -q bad.ts", own);
      assertEquals(bad.status, 1);
      assertStringIncludes(bad.err, "Type 'string' is not assignable to type 'number'");
    } finally {
      await registry.shutdown();
    }
  });
});

scenario("deno install -g gives a working tpl", {
  files: NESTED,
  run: `here=$PWD; cd "$ROOT"
    deno install -q -g --root "$here/p" -n tpl -c deno.json --allow-read --allow-write --allow-env --allow-run main.ts >"$here/said" 2>&1
    cd "$here"; p/bin/tpl t.sc`,
  out: "[in]",
});
