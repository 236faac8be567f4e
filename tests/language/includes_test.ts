import { LANGUAGES } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

scenario("includes: relative to the including file, then -I, with shared variables", {
  template: "<$ x=1 $>[<$+ p/a.sc $>]<$= $y $>",
  files: {
    "p/a.sc": "#!/usr/bin/env tpl\n<$+ b $><$+ 'c d' $>",
    "p/b": "<$= $x $>",
    "b": "no",
    "lib/b": "no",
    "lib/c d": "<$ y=2 $>",
  },
  run: "tpl -I nowhere -I lib t.sc",
  out: "[1]2",
});
scenario("includes: indentation adds up, and empty lines stay empty", {
  template: "a:\n  <$+ b $>  \nz\n",
  files: { b: "<$ for i in 1 2; do \\$>\n<$= $i $>:\n\n\t<$+ c $>\n<$ done \\$>\n", c: "x\r\ny\n" },
  out: "a:\n  1:\n\n  \tx\r\n  \ty\n  2:\n\n  \tx\r\n  \ty\nz\n",
});
scenario("includes: a missing file names the chain", {
  template: "\n<$+ a $>",
  files: { a: "<$+ no $>" },
  err: /^tpl: a:1:1: cannot find no, included through t\.sc:2 -> a:1\n/,
  status: 1,
});
scenario("includes: a cycle names the chain", {
  template: "<$+ d/a $>",
  files: { "d/a": "<$+ ../t.sc $>" },
  err: /cycle: t\.sc:1 -> d\/a:1 -> d\/\.\.\/t\.sc/,
  status: 1,
});

const QUIET_TAGS = {
  dash: ['if [ "$log" = true ]; then', "fi", "x=$(echo 1)"],
  python3: ['if access["write"]:', "end", 'x = access["write"]'],
  ruby: ['if access["write"]', "end", 'x = access["write"]'],
  perl: ["if ($access{write}) {", "}", "my $x = $access{write}"],
  node: ["if (access.write) {", "}", "const x = access.write"],
  typescript: ["if (access.write) {", "}", "const x: boolean = access.write"],
};
for (const [shell, [when, end, assignment]] of Object.entries(QUIET_TAGS)) {
  const { print, condition: [never, otherwise, done] } = LANGUAGES[shell];
  scenario(`${shell}: in an indented include, only a complete tag with a command or a call is indented`, {
    template: "web:\n  <$+ part $>\ndb: 1\n",
    files: {
      "v.yaml": "log: false\naccess: {write: false}\n",
      part: `<$ ${assignment} $>\n<$ ${print} $>\n<$ ${never} $><$ ${otherwise} $><$ ${print} $>!\n<$ ${done} \\$>\n` +
        `<$ ${when} $>log: on\n<$ ${end} \\$>\n`,
    },
    run: `tpl -s ${shell} --data v.yaml t.sc`,
    out: "web:\n\n  P\n  P!\ndb: 1\n",
    needs: [shell],
  });
}
