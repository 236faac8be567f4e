// Installing and packing. Each result is used outside the checkout.

import { walkSync } from "@std/fs/walk";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import config from "../../deno.json" with { type: "json" };
import { ROOT, scenario } from "../support/scenario.ts";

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
  const tests = [...walkSync(`${ROOT}/tests`), ...walkSync(`${ROOT}/bench`)].map(({ path }) =>
    path.slice(ROOT.length + 1)
  )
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
  assertEquals(unused, [], "remove deno.lock, and run: scripts/deno cache main.ts bench/*.ts tests/*/*.ts");
  assertEquals(read("deno.lock").match(/\w+:\/\/[^"]*/g), null);
});

Deno.test("the workflow has exact versions, with the Deno that scripts/deno gets, and a release waits for macOS", () => {
  const workflow = read(".github/workflows/ci.yml");
  for (const action of workflow.match(/uses: .*/g)) assertMatch(action, /@v\d+\.\d+\.\d+$/);
  const [, version] = /DENO_VERSION: (.*)/.exec(workflow);
  assertStringIncludes(read("scripts/get-tool"), `@${version}" deno`);
  assertStringIncludes(workflow, "needs: [test, macos]");
});

scenario("deno install -g gives a working tpl", {
  files: NESTED,
  run: `here=$PWD; cd "$ROOT"
    deno install -q -g --root "$here/p" -n tpl -c deno.json --allow-read --allow-write --allow-env --allow-run main.ts >"$here/said" 2>&1
    cd "$here"; p/bin/tpl t.sc`,
  out: "[in]",
});
