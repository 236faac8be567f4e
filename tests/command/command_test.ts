import { OPTIONS } from "../../cli/options.ts";
import config from "../../deno.json" with { type: "json" };
import { scenario } from "../support/scenario.ts";

scenario("arguments arrive untouched", {
  template: '<$ printf "[%s]" "$@" $>',
  run: "tpl t.sc 007 1e3 -- --help '' \"a'b \\$(id)\"",
  out: "[007][1e3][--][--help][][a'b $(id)]",
});
scenario("options in each spelling", {
  template: "<$= $a $b $c $BASH_SUBSHELL $>",
  run: "tpl -sbash -Da=007 -D b=-x --define=c=true -- t.sc; tpl -nsbash t.sc",
  out: "007 -x true 0",
});
scenario("the template gets standard input, other descriptors and the working directory", {
  files: { "d/t.sc": "<$ cat; ls; echo three >&3 $><$= $TPL_FILE $>" },
  run: "echo in | tpl d/t.sc 3>&1",
  out: "in\nd\nthree\nd/t.sc",
});
scenario("the environment is unchanged, but for five names", {
  template: "<$ env | grep -av '^_=\\|^SHLVL=' | sort $>",
  run: "export LD_LIBRARY_PATH=/opt/lib DYLD_X='a b' RAW=$'\\xff'; echo '<$ : $>' >e; " +
    "diff -a <(tpl t.sc) <(env | grep -av '^_=\\|^SHLVL=' | sort) | grep -a '^[<>]' | cut -d= -f1",
  out: "< SHELLCAT\n< TPL\n< TPL_DATA\n< TPL_DEPS\n< TPL_FILE\n",
});
scenario("no environment at all", {
  template: "<$= ok $>\n#|:perl\nprint 1\n|#\n",
  run: 'env -i TMPDIR="$TMPDIR" "$(command -v tpl)" t.sc',
  out: "ok\n1",
  needs: ["perl"],
});
scenario("$TPL and $SHELLCAT start tpl, unless they are set", {
  files: { "t.sc": '<$ "$TPL" p 1; "$SHELLCAT" p 2 $>', p: "<$= $1 $>" },
  run: "tpl t.sc; SHELLCAT=echo tpl t.sc",
  out: "121p 2\n",
});
scenario("a template from standard input or a pipe", {
  run: "echo '<$= $1 $>' | tpl - a; echo b | tpl /dev/stdin; tpl <(echo c); yes | head -n 3000000 | tpl - | wc -l",
  out: "a\nb\nc\n3000000\n",
});
scenario("odd names are never run", {
  files: { "-a b'$(touch ran)\"%s.sc": "<$= 1 $>\n#|:sh\nnosuchcommand\n|#\n" },
  run: 'mkdir "t\'m \\$(p"; TMPDIR=$PWD/"t\'m \\$(p" tpl -- -a*.sc; test ! -e ran; rmdir t\\\'m*',
  out: "1\n",
  err:
    /^-a b'\$\(touch ran\)"%s\.sc\D+3\b.*\ntpl: -a b'\$\(touch ran\)"%s\.sc:2: the sh block failed with status 127\n$/,
});
scenario("text is private: not in the process list, and in files for the user alone", {
  template: 'hunter2<$ cat /proc/$$/cmdline /proc/$PPID/cmdline >seen; stat -c " %a" "$0" "${0%/*}" $>',
  run: "umask 0; tpl t.sc; ! grep -aq hunter2 seen",
  out: "hunter2 600\n 700\n",
});
scenario("standard error passes through unchanged and at once", {
  template: "<$ printf 'name? /\\377' >&2; until [ -e seen ]; do sleep 0.05; done $>",
  run: "tpl t.sc 2>err & await '[ -s err ]'; touch seen; wait; cat err",
  out: "name? /\udcff",
});
scenario("a template that is killed gives 128 and the signal", { template: "<$ kill -9 $$ $>", status: 137 });
scenario("text alone ends quietly at a closed pipe", {
  run: "yes | head -n 3000000 >t.sc; tpl t.sc | head -n 1; echo $PIPESTATUS",
  out: "y\n141\n",
});

for (
  const [args, err] of [
    ["", /usage: tpl/],
    ["--bogus t.sc", /unknown option --bogus/],
    ["-Z t.sc", /unknown option -Z/],
    ["-s", /-s needs a value/],
    ["-o '' t.sc", /--output needs a value/],
    ["--trim=no t.sc", /--trim takes no value/],
    ["--escape xml t.sc", /--escape is one of none, html/],
    ["--syntax x t.sc", /--syntax is one of/],
    ["-D x t.sc", /NAME=VALUE/],
    ["--timeout soon t.sc", /--timeout takes a number/],
    ["-j 0 --out-dir o t.sc", /--jobs takes a whole number/],
    ["--check t.sc", /--check needs -o/],
    ["-o a --out-dir b t.sc", /cannot go together/],
    ["--data - -", /only once/],
  ]
) scenario(`bad usage: tpl ${args}`, { template: "x", run: `tpl ${args}`, err, status: 2 });

scenario("a missing template", {
  run: "tpl no.sc",
  err: "tpl: no.sc: cannot read it: no such file or directory\n",
  status: 1,
});
scenario("a folder for a template", { run: "tpl .", err: /it is a folder\n.*--out-dir/, status: 1 });
scenario("--version", { run: "tpl -v", out: `tpl ${config.version}\n` });

const NAMES = OPTIONS.map(({ name }) => `--${name}`);
scenario("--help and the manual list every option", {
  run: `tpl --help >help; MANWIDTH=200 man --warnings -l "$ROOT/man/tpl.1" >manual; ` +
    `for o in ${NAMES.join(" ")}; do grep -qe $o help && grep -qe $o manual || echo $o; done`,
  needs: ["man"],
});
scenario("bash completes options and their values", {
  run: '. <(tpl --completions=bash); try() { COMP_WORDS=(tpl "$@"); COMP_CWORD=$#; _tpl; echo "${COMPREPLY[@]}"; }; ' +
    "try --; try --escape h; try --syntax = s; mkdir dir; touch do; try -I d",
  out: `${NAMES.join(" ")}\nhtml\nshellcat\ndir\n`,
});
scenario("fish completes options and their values", {
  run:
    'tpl --completions fish >c; fish -c \'source c; complete -C "tpl --tr"; complete -C "tpl --escape j"\' | cut -f1; rm -rf "$TMPDIR"/fish*',
  out: "--trim\njson\n",
  needs: ["fish"],
});
scenario("an option after the template gets a warning, unless the template may read it", {
  template: "<$= ${v-none} $> ",
  files: { "reads.sc": "<$= $* $>" },
  run: "tpl t.sc --data v.env; tpl reads.sc --data v.env",
  out: "none --data v.env",
  err: "tpl: t.sc: --data comes after the template's name, so it is only an argument of the template\n" +
    "  put tpl's options before the template\n",
});
