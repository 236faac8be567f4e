// For each language: code that shows what a page starts with, and code that could disturb the page after it.

/** What any process can see. The name of the temporary folder differs from run to run. */
const LOOK = 'cksum <"$TPL_DATA"; wc -c <"$TPL_DEPS"; ls "${TPL_DATA%/*}"; pwd; umask; ulimit -n; cat; ' +
  'env | grep -v "^TPL_D\\|^_=" | sort | cksum; grep -s "^Sig[IB]" /proc/self/status; :';

/** What any process can do to the files of its page. */
const MEDDLE = [
  'echo spoilt >"$TPL_DATA"',
  'echo more >>"$TPL_DATA"',
  'printf X 1<>"$TPL_DATA"',
  'rm "$TPL_DATA"',
  'chmod 0 "$TPL_DATA"',
  'tr a b <"$TPL_DATA" >"$TPL_DATA.new"; mv "$TPL_DATA.new" "$TPL_DATA"',
  'mkdir "${TPL_DATA%/*}/folder"; touch "${TPL_DATA%/*}/folder/file" "${TPL_DATA%/*}/stray"',
  'echo d.json >>"$TPL_DEPS"',
  'rm -r "${TPL_DATA%/*}"',
  "(sleep 0.01 >/dev/null 2>&1 &)",
  "echo by name >>/dev/stdout",
  "yes | head -n 70000",
];

const sh = {
  shell: (script) => `( ${script} )`,
  look: 'echo "$site_name $site_tags_1 $posts_3_title ${left-} $# $- ${0##*/}"; trap',
  when: (n) => [`if [ "$r_deed" = ${n} ]; then`, "fi"],
  deeds: [
    "site_name=changed posts_3_title=changed; unset site_tags_1; export left=1",
    "cd /; umask 77; ulimit -n 50",
    "trap '' INT TERM; trap 'echo at exit' EXIT",
    'exec 7>/dev/null; echo "${RANDOM:+number}"',
    "each p in posts; do echo $p_title; done",
    "set -eu; echo $missing",
    "exit 3",
    "kill -9 $$",
    "no_such_command",
    "if then",
  ],
  computed: [
    'n=7; eval "echo \\$posts_${n}_title"',
    'e=ev; n=7; ${e}al "echo \\$posts_${n}_title"',
    "n=7; 'ev'al \"echo \\$posts_${n}_title\"",
    'n=7; command eval "echo \\$posts_${n}_title"',
    "n=7; echo $((posts_${n}_size + 1))",
    "k=posts_; k=${k}7_size; echo $(($k))",
    'n=7; trap "echo \\$posts_${n}_title" EXIT',
    'n=7; alias show="echo \\$posts_${n}_title"\nshow',
    "n=7; tpl_has posts_${n}_title && echo has",
    'n=7; tpl_count "posts_${n}_tags"',
    "set | grep -c '^posts_'",
    "n=7; export posts_${n}_title; env | grep ^posts",
    "n=7; readonly posts_${n}_title; readonly -p | grep posts",
    'n=7; f() { local posts_${n}_title; export "posts_${n}_title"; env | grep ^posts; }; f',
    ". ./reads.sh",
    "n=7; PS4='$posts_'$n'_title '; { set -x; :; set +x; } 2>&1",
  ],
};

const bash = {
  ...sh,
  deeds: sh.deeds.slice(0, 3),
  computed: [
    'k=posts_; k+=7_title; echo "${!k}"',
    "echo ${!posts_7*}",
    'n=7; declare -n to=posts_${n}_title; echo "$to"',
    'n=7; f() { local -n to=posts_${n}_title; echo "$to"; }; f',
    "n=7; declare -p posts_${n}_title",
    "n=7; typeset -p posts_${n}_title",
    "n=7; [[ -v posts_${n}_title ]] && echo set",
    "n=7; test -v posts_${n}_title && echo set",
    "n=7; k=posts_${n}_size; echo $((k)) $[k]",
    "n=7; k=posts_${n}_size; let m=k; echo $m",
    "n=7; k=posts_${n}_size; ((m = k)); echo $m",
    "n=7; k=posts_${n}_size; declare -i m=k; echo $m",
    "n=7; k=posts_${n}_size; [[ $k -eq 7 ]] && echo same",
    "n=7; k=posts_${n}_size; a=(0 1 2 3 4 5 6 7); echo ${a[k]}",
    "n=7; k=posts_${n}_size; t=0123456789; echo ${t:k}",
    "n=7; k='$posts_'$n'_title'; echo ${k@P}",
    "compgen -v posts_7",
    "source ./reads.sh",
  ],
};

const python3 = {
  shell: (script) => `__import__("subprocess").run(["sh", "-c", ${JSON.stringify(script)}])`,
  look: "import os; print(site, posts[3], sys.argv, __name__, sys.stdin.read(), os.environ.get('left'), " +
    "'left' in globals(), hasattr(os, 'left'), os.getpgrp() == os.getpid())",
  when: (n) => [`if r["deed"] == ${n}:`, "end"],
  deeds: [
    'site["name"] = "changed"; posts.reverse(); left = 1',
    'import os; os.chdir("/"); os.umask(0o77); os.environ["left"] = os.left = "1"',
    "import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN)",
    "import random; random.seed(1); print(random.random())",
    'unclosed = open("/dev/stdout", "a"); unclosed.write("unclosed")',
    'site["file"] = open("/dev/stdout", "a"); site["file"].write("unclosed")',
    'import atexit; atexit.register(print, "at exit")',
    'last = type("Last", (), {"__del__": lambda self, write=__import__("os").write: write(1, b"deleted")})()',
    'import threading; threading.Timer(0.05, print, ["thread"]).start()',
    'import weakref; kept = set(); weakref.finalize(kept, print, "finalized")',
    'print(globals()["po" + "sts"][7]["title"], eval("site"))',
    'import __main__; print(__main__.site["name"])',
    "sys.stdout.close()",
    "sys.exit(3)",
    'sys.exit("words")',
    "1 / 0",
    "raise KeyboardInterrupt",
    "import os; os.kill(os.getpid(), 9)",
    "import os; os.killpg(0, 15)",
    "x = = 1",
  ],
};

const ruby = {
  shell: (script) => `system("sh", "-c", ${JSON.stringify(script)})`,
  look: 'p site, posts[3], ARGV, $0 == __FILE__, STDIN.read, ENV["left"], $left, $?, $., defined?(left), self, ' +
    'site["name"].encoding, local_variables, Process.getpgrp == $$',
  when: (n) => [`if r["deed"] == ${n}`, "end"],
  deeds: [
    'site["name"] << "changed"; posts.reverse!; $left = 1; def left() end',
    'Dir.chdir("/"); File.umask(0o77); ENV["left"] = "1"',
    'trap("TERM", "IGNORE"); trap("EXIT") { puts "trap" }',
    "srand(1); p rand",
    'File.open("/dev/stdout", "a").write("unclosed")',
    'at_exit { puts "at exit" }',
    'END { puts "end" }',
    'p binding.local_variable_get("po" + "sts")[7], TOPLEVEL_BINDING.eval("site")',
    'require "json"; puts site.to_json',
    'require "erb"; puts ERB.new("<%= site %>").result',
    "return",
    "exit 3",
    'abort "words"',
    "1 / 0",
    "no_such_method",
    "Process.kill(9, $$)",
    "Process.kill(15, 0); sleep 5",
    "puts DATA.gets\n__END__\nrest",
    "x = = 1",
  ],
};

const perl = {
  shell: (script) => `system "sh", "-c", q\x01${script}\x01;`,
  look: 'print join "|", $site{name}, $posts[3]{title}, @ARGV, $0 eq __FILE__, <STDIN>, $ENV{left}, $::left, $?, ' +
    'defined &left, $SIG{__DIE__}, $., getpgrp == $$, "\\n";',
  when: (n) => [`if ($r->{deed} == ${n}) {`, "}"],
  deeds: [
    '$site{name} = "changed"; @posts = reverse @posts; $::left = 1; *left = sub {};',
    'chdir "/"; umask 077; $ENV{left} = 1;',
    '$SIG{TERM} = "IGNORE";',
    "srand 1; print rand;",
    'open our $unclosed, ">>", "/dev/stdout"; print $unclosed "unclosed";',
    'END { print "at exit" }',
    'INIT { print STDERR "init\\n" }',
    'our $last = bless [], "Last"; sub Last::DESTROY { print "destroyed" }',
    'print ${"po" . "sts"}[7]{title}, eval q($site{name});',
    "print scalar(caller) // 'top';",
    "require JSON::PP; print JSON::PP->new->canonical->encode($posts[7]);",
    "exit 3;",
    'die "words";',
    "no_such_function();",
    "kill 9, $$;",
    "kill 15, 0; sleep 5;",
    "$x = = 1;",
  ],
};

const node = {
  shell: (script) =>
    `require("child_process").spawnSync("sh", ["-c", ${JSON.stringify(script)}], { stdio: "inherit" });`,
  look: "console.log(site, process.argv.slice(2), process.env.left, typeof left, typeof posts);",
  when: (n) => [`if (r.deed == ${n}) {`, "}"],
  deeds: [
    'posts.reverse(); posts[0].title = "changed"; globalThis.left = 1; console.log(posts[0]);',
    "posts = 1; console.log(posts);",
    "var posts = posts || []; console.log(posts.length);",
    'console.log(eval("po" + "sts")[7], posts === posts, delete posts);',
    'process.chdir("/"); JSON.parse = null; console.log(posts[3]);',
    'process.on("exit", () => console.log("at exit"));',
    "null.x;",
    "process.kill(process.pid, 9);",
  ],
};

// A page that runs alone has one more file in its folder. From source, TPL and SHELLCAT name a file there too.
// Pages may share globalThis, so none changes that.
const typescript = {
  ...node,
  shell: (script) => node.shell(script.replace('ls "${TPL_DATA%/*}"; ', "").replace("^TPL_D", "^TPL\\|^SHELLCAT")),
  deeds: [
    'posts.reverse(); posts[0].title = "changed"; site.tags.push("z"); console.log(JSON.stringify(posts[0]));',
    "posts = 1; console.log(posts);",
    "Object.freeze(posts); delete posts[3].title; console.log(posts.length);",
    'console.log(eval("po" + "sts")[7].title, vars.site.name);',
    'process.chdir("/"); process.env.left = "1";',
    'process.on("exit", () => console.log("at exit"));',
    'setTimeout(() => console.log("later"), 20);',
    "process.exitCode = 4;",
    "Deno.exit(3);",
    "null.x;",
  ],
};

/** `deeds` can stand in a branch, except the last two. `computed` reach a key indirectly. */
export const DEEDS = Object.fromEntries(
  Object.entries({ "/bin/sh": sh, bash, python3, ruby, perl, node, typescript }).map(([name, own]) => [name, {
    ...own,
    looks: [own.look, own.shell(LOOK)],
    meddles: MEDDLE.map(own.shell),
  }]),
);
