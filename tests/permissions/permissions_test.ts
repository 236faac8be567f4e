import { assertEquals } from "@std/assert";
import { grantsFor } from "../../scripts/build.ts";
import { scenario } from "../support/scenario.ts";

const PERL = "#|:perl\nprint 1\n|#\n";

scenario("an interpreter that is not on the list is refused before anything runs", {
  template: "<$ touch ran $>\n#|:cat\nb\n|#\n",
  run: "tpl t.sc; echo $?; test ! -e ran && tpl --allow-run=sh,cat t.sc",
  out: "126\n\nb\n",
  err: "tpl: t.sc:2:1: cat is not an allowed interpreter\n    #|:cat\n    ^\n" +
    "  to allow all that this template uses: --allow-run=sh,cat\n",
});
scenario("an include's interpreters are checked too", {
  files: { "t.sc": "<$+ p $>", p: PERL },
  run: "tpl --allow-run=sh t.sc",
  err: /^tpl: p:1:1: perl is not/,
  status: 126,
});
scenario("a template cannot allow itself an interpreter", {
  files: { a: "#!tpl --allow-run=cat\n#|:cat\n|#\n", b: "#!tpl -s cat\n<$ : $>" },
  run: "tpl a; echo $?; tpl b; echo $?",
  out: "126\n126\n",
  err: [/a:2:1: cat is not/, /b:1:1: cat is not/],
});
scenario("-s allows its interpreter, unless --allow-run leaves it out", {
  files: { "t.sc": "<$= 1 $>", mine: '#!/bin/sh\nexec sh "$@"' },
  run: "chmod +x mine; tpl -s ./mine t.sc; tpl --allow-run=sh -s ./mine t.sc",
  out: "1",
  err: /\.\/mine is not an allowed/,
  status: 126,
});
scenario("a name means the program on PATH", {
  files: { a: "#|:./v/perl\n|#\n", b: PERL, c: "#|:/bin/sh\necho sh\n|#\n", "v/perl": "#!/bin/sh\necho mine" },
  run: "chmod +x v/perl; tpl a; echo $?; PATH=$PWD/v:$PATH tpl b; PATH=$PWD/v:$PATH tpl --allow-run=perl b; tpl c",
  out: "126\nmine\nmine\nsh\n",
  err: /a:1:1: \.\/v\/perl is not an allowed/,
});
scenario("an interpreter that is not installed", {
  template: "a\n#|:nosuch\n|#\n",
  run: "tpl --allow-run=nosuch t.sc",
  err: /^tpl: t\.sc:2:1: nosuch is not installed/,
  status: 127,
});
scenario("text needs no interpreter, and named blocks need no shell", {
  files: { a: "text", b: `a\n${PERL}#|:perl\nexit 3\n|#\n${PERL}` },
  run: "tpl --allow-run= a; tpl --allow-run=perl b",
  out: "texta\n11",
  err: "tpl: b:5: the perl block failed with status 3\n",
  status: 3,
  needs: ["perl"],
});

Deno.test("the executable is granted absolute paths to run, the addresses of --serve, and no FFI or sys access", () => {
  const paths = ["/usr/local/bin/perl", "/usr/bin/perl", "/bin/perl", "/opt/homebrew/bin/perl", "/own/sh"];
  assertEquals(grantsFor(["perl", "/own/sh"]), [
    "--allow-read",
    "--allow-write",
    "--allow-env",
    "--allow-net=127.0.0.1,localhost,[::1],0.0.0.0",
    `--allow-run=${paths}`,
  ]);
});
scenario("a narrow build keeps to its own interpreters", {
  files: { a: PERL, b: "<$= 1 $>" },
  run:
    'TMPDIR=$PWD deno run -A "$ROOT/scripts/compile.ts" --allow-run=perl --output narrow && ./narrow a && ./narrow b',
  out: "1",
  err: /tpl: b:1:1: this build of tpl may not run sh\n/,
  status: 126,
  needs: ["perl"],
});

scenario("a narrow build's advice works for an interpreter outside the system's folders", {
  files: { a: PERL, "own/perl": '#!/bin/sh\nexec /usr/bin/perl "$@"\n' },
  run: `chmod +x own/perl; PATH=$PWD/own:$PATH
    build() { TMPDIR=$PWD deno run -A "$ROOT/scripts/compile.ts" "$1" --output narrow; }
    build --allow-run=perl; ./narrow a 2>err; echo $?; build "$(grep -o -- '--allow-run=.*' err)" && ./narrow a`,
  out: "126\n1",
  needs: ["perl"],
});

const FROM_SOURCE =
  'tpl() { deno run -q $grants "$ROOT/main.ts" "$@"; }; grants="--allow-read --allow-write --allow-env';

scenario("from source, tpl keeps within Deno's grant, and gives the line that would work", {
  files: { a: '<$ "$SHELLCAT" p $>', p: "<$= 1 $>", b: `<$ : $>\n${PERL}` },
  run: `${FROM_SOURCE} --allow-run=sh"; tpl a; tpl b 2>err; echo $?; eval "$(tail -n 1 err)"; cat err >&2`,
  out: "1126\n\n1",
  err: [/^tpl: b:2:1: Deno has not granted permission to run perl\n/, / --allow-run=sh,perl \S+ b\n$/],
  needs: ["perl"],
});
scenario("from source with no grant at all, the line that is given works", {
  template: `<$= $1 $>\n${PERL}`,
  run: 'deno run -q "$ROOT/mod.ts" -o out t.sc "a b" 2>err; echo $?; eval "$(tail -n 1 err)"; cat out',
  out: "126\na b\n1",
  needs: ["perl"],
});
scenario("from source, LD_LIBRARY_PATH arrives", {
  template: "<$= $LD_LIBRARY_PATH $>",
  run: `${FROM_SOURCE} --allow-run=sh"; LD_LIBRARY_PATH=/opt/lib tpl t.sc`,
  out: "/opt/lib",
});

for (const grants of ["--allow-run=sh", "--allow-run=sh --allow-read --allow-write --allow-env"]) {
  scenario(`a script outside the checkout imports mod.ts with ${grants}`, {
    files: {
      "use.ts": `import { render } from "MOD";
        console.log(await render("Hello <$= $1 $>!\\n#|\\necho $v\\n|#\\n", { args: ["world"], vars: { v: 1 } }));
        await render(${JSON.stringify(PERL)}).catch((error) => console.log(error.status, error.message));
        await render("#|\\nexit 3\\n|#\\n<$ exit 0 $>").catch((error) => console.log(error.status, error.line));`,
    },
    run: `sed -i "s|MOD|$ROOT/mod.ts|" use.ts; deno run -q --no-prompt ${grants} use.ts`,
    out: "Hello world!\n1\n\n126 template:1:1: Deno has not granted permission to run perl\n3 1\n",
    needs: ["perl"],
  });
}

scenario("an interpreter outside the system's folders gets the variables that a shell would drop", {
  files: {
    "s/a.sc": '#!tpl -s perl\n<$= join "|", @ENV{qw(A-B node.name -i d.e IFS LD_LIBRARY_PATH)} $>\n',
    "s/b.sc": '#!tpl -s perl\n<$= $ENV{"A-B"} $>\n',
  },
  run: `for folder in venv a=b; do mkdir $folder; cp "$(command -v perl)" $folder
      set -- env -- A-B="x 'y" node.name=n -i=1 IFS=: PATH="$PWD/$folder:$PATH"
      "$@" tpl -D d.e=2 s/a.sc; "$@" LD_LIBRARY_PATH=/l tpl -D d.e=2 --out-dir o s; cat o/a o/b; done`,
  out: "x 'y|n|1|2|:|\nx 'y|n|1|2|:|/l\nx 'y\n".repeat(2),
  needs: ["perl"],
});
