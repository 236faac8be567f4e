// The same features under every language.

import { LANGUAGES, SHELLS, testedIn } from "../support/languages.ts";
import { BYTES } from "../support/random.ts";
import { IS_THOROUGH, scenario } from "../support/scenario.ts";

const DATA =
  '{"db": {"port": 5432}, "hosts": ["x", "y"], "none": null, "odd key": 1, "class": 1, "path": "p", "UID": 1}';
const LONG = "é long line\n".repeat(30000);
const tag = (code) => `<$ ${code} $>`;

for (const [shell, says] of testedIn(LANGUAGES)) {
  const tpl = `tpl -s '${shell}'`;
  const check = (name, spec) =>
    scenario(`${shell}: ${name}`, { run: `${tpl} t.sc`, ...spec, needs: [shell, ...spec.needs ?? []] });
  const value = (name) => `<$= ${says.variable(name)} $>`;
  const [loop, end] = says.loop.map(tag);
  const [when, otherwise, done] = says.condition.map(tag);
  const [define, defined, call] = says.define.map(tag);

  check("loops, conditions, functions and comments span tags", {
    template: `${loop}[${value("x")}]${end}${when}no${otherwise}yes${done}${when}${otherwise}${done}` +
      `${define}f${defined}${call}${call}<$ ${says.comment} $>.`,
    out: "[a][b]yesff.",
  });
  check("text, prints and children keep their order", {
    template: `1${tag(says.print)}2${tag(says.child)}3<$= ${says.argument} $>${tag(says.exit)}never`,
    run: `${tpl} t.sc é | cat; exit $PIPESTATUS`,
    out: "1P2C3é",
    status: 7,
  });
  check("the order holds in a long output too", {
    template: `${tag(says.forever[0])}a<$= 1 $>${tag(says.print)}b\n${tag(says.forever[1])}`,
    run: `${tpl} t.sc | head -n 5000 | uniq`,
    out: "a1Pb\n",
  });
  check("every byte of short and long text, in a loop", {
    template: `${loop}-${BYTES.join("")}<$= 1 $>${LONG}${BYTES.join("")}${end}`,
    out: `-${BYTES.join("")}1${LONG}${BYTES.join("")}`.repeat(2),
  });
  check("includes and blocks in a loop", {
    template: `${loop}\n  <$+ part $>\n#|\necho "sh $1"\n|#\n#|:perl\nprint "perl @ARGV\\n";\n|#\n${end}`,
    files: { part: `${value("x")}\n` },
    run: `${tpl} t.sc 'a b'`,
    out: "\n  a\nsh a b\nperl a b\n\n  b\nsh a b\nperl a b\n",
    needs: ["perl"],
  });
  check("an include's indentation follows its loops and conditions", {
    template: "k:\n  <$+ part $>\nz\n",
    files: {
      part: `${loop}- ${value("x")}\n${end}${when}no\n${otherwise}yes${done}\n${loop}${value("x")},${end}\n` +
        `${tag(says.print)}!\n${tag(says.comment)}`,
    },
    out: "k:\n  - a\n  - b\n  yes\n  a,b,\n  P!\nz\n",
  });
  check("--strict reaches into a plain block", {
    template: "<$= 1 $>\n#|\nfalse\necho never\n|#\n",
    run: `${tpl} --strict t.sc`,
    out: "1\n",
    err: "tpl: t.sc:2: the block failed with status 1\n",
    status: 1,
  });
  check("variables, with names that the language or tpl uses itself", {
    template: `<$= ${says.nested} $> <$= ${says.element} $> [<$= ${says.nothing} $>] <$= ${says.environment} $> ` +
      `${value("_tpl_v")} ${value("str")}`,
    files: { "d.json": DATA },
    run: `${tpl} --escape html --data d.json -D 'v=$(x)' -D _tpl_v='<' -D str=s -D open=o -D require=r t.sc`,
    out: "5432 y [] $(x) &lt; s",
  });
  check("a failed block is reported, and the rest is rendered", {
    template: `<$= 1 $>\n#|\nexit 3\n|#\n#|\nexit 4\n|#\nrest`,
    out: "1\nrest",
    err: "tpl: t.sc:2: the block failed with status 3\ntpl: t.sc:5: the block failed with status 4\n",
    status: 3,
  });
  check("--strict stops at a block, and at a null", {
    files: { "a.sc": "<$= 1 $>\n#|\nexit 5\n|#\nb", "b.sc": `a\n<$= ${says.nothing} $>b`, "d.json": DATA },
    run: `${tpl} --strict a.sc; echo $?; ${tpl} --strict --data d.json b.sc || echo failed`,
    out: "1\n5\na\nfailed\n",
    err: [/^tpl: a\.sc:2: the block failed with status 5\n/, /b\.sc\D{1,8}2\b/],
  });
  if (shell !== "typescript") {
    check("--emit gives a program that stands alone", {
      template: `\0é${value("v")}<$= ${says.argument} $>\n#|\ncat "$TPL_DATA"; exit 3\n|#\n<$+ part $>`,
      files: { part: LONG },
      run: `${tpl} --escape html -D 'v=<' --emit t.sc >p.js; rm t.sc part; ${
        shell === "deno" ? "deno run -A" : shell
      } p.js x`,
      out: `\0é&lt;x\n{"v":"<"}\n${LONG}`,
      err: "tpl: t.sc:2: the block failed with status 3\n",
      status: 3,
    });
  }
  check("-n finds a syntax error, and runs nothing", {
    files: { "good.sc": `${loop}${tag(says.exit)}${end}\n#|\ntouch ran\n|#\n`, "bad.sc": `a\n\n${tag(says.broken)}\n` },
    run: `${tpl} -n good.sc; echo $?; ${tpl} -n bad.sc; echo $?; test ! -e ran`,
    out: "0\n1\n",
    err: /bad\.sc\D{1,25}3\b/,
  });
  check("output streams, and a closed pipe is quiet", {
    template: `first\n${tag(says.wait)}${tag(says.forever[0])}more\n${tag(says.forever[1])}`,
    run: `${tpl} t.sc | { read -r line; touch seen; echo "$line"; head -n 1; }; echo $PIPESTATUS`,
    out: "first\nmore\n141\n",
  });
  check("a long output is exact while the reader lags", {
    template: `${tag(says.forever[0])}<$= ${says.argument} $>,<$= 1 $>\n${tag(says.forever[1])}`,
    run: `${tpl} t.sc value | head -n ${
      SHELLS.includes(shell) || !IS_THOROUGH ? 20000 : 400000
    } | { sleep 0.2; uniq; }`,
    out: "value,1\n",
  });
  check("output that cannot be written gets one line", {
    template: `${tag(says.forever[0])}text${tag(says.forever[1])}`,
    run: `mkdir disk; unshare -m sh -c "mount -t tmpfs -o size=8k none disk; ${tpl} t.sc >disk/o"`,
    // mksh names the wrong line for a command in a loop, so its own message is not known for one about tpl's text.
    err: /^(E: t\.sc.*\n)?tpl: cannot write the output: .*[Nn]o space left on device.*\n$/,
    status: 1,
    needs: ["mounts"],
  });

  if (["ksh", "mksh", "yash"].includes(shell)) continue;
  const isShell = SHELLS.includes(shell);
  check("messages name the line of a tag, through an include and a function", {
    template: `a\n${LONG}<$+ p/part.sc $>\n${call}`,
    files: { "p/part.sc": `${define}x\n<$= 1 $>\n<$\n\n${says.fault}\n$>${defined}` },
    run: `${tpl} t.sc >out || ${!isShell}`,
    err: [/p\/part\.sc\D{1,8}5\b/, /nosuchcommand/, /^(?![^]*_tpl_)/],
  });
  check("messages name the line of a syntax error", {
    template: `a\nb\n${tag(says.broken)}\nc\n`,
    run: `! ${tpl} t.sc >out`,
    err: /t\.sc\D{1,8}3\b/,
  });
  check("messages name the line in a plain block", {
    template: "<$= 1 $>\n#|\ntrue\nnosuchcommand\ncd nowhere\n|#\n#|\nfi\n|#\nrest",
    run: `! ${tpl} t.sc`,
    out: "1\nrest",
    err: [/t\.sc\D{1,14}4\b.*nosuchcommand/, /t\.sc\D{1,14}5\b.*nowhere/, /t\.sc\D{1,14}8\b.*fi/],
  });
}
