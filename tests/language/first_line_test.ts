// The warnings about a template's #! line.

import { scenario } from "../support/scenario.ts";

const unread = (option, more = "") =>
  `tpl: t.sc:1: ${option} is not read from the first line\n  give it on the command line${more}\n`;
const dropped = (file) =>
  `tpl: ${file}:1: this #! line is left out of the output\n  to write it, start the line with \\#!\n`;

scenario("an option that is not read from the first line gets a warning", {
  template: "#!/usr/bin/env -S tpl --data=v.yaml -Dn=1 --trim --stict -s sh\n[<$= $title $>]\n",
  files: { "v.yaml": "title: Shop\n" },
  run: "tpl t.sc; tpl -q t.sc",
  out: "[]\n[]\n",
  err: unread("--data") + unread("-D") + unread("--stict", "; or did you mean --strict?"),
});
scenario("an option that the command line has too gets none, under either spelling", {
  template: "#!/usr/bin/env -S tpl --data v.yaml -D n=1 -I lib\n[<$= $title $n $>]\n",
  files: { "v.yaml": "title: Shop\n" },
  run: `chmod +x t.sc; ./t.sc; tpl --data v.yaml --define n=2 --include-dir lib t.sc
    tpl --data v.yaml -D other=2 -I lib t.sc`,
  out: "[Shop 1]\n[Shop 2]\n[Shop ]\n",
  err: unread("-D"),
});
scenario("the warning comes once for many records, and from --emit and -n", {
  template: "#!tpl -o out\nx",
  files: { "v.yaml": "l: [1, 2]\n" },
  run: "tpl --data v.yaml --each i=l t.sc; tpl --emit t.sc | sh; tpl -n t.sc",
  out: "xxx",
  err: unread("-o").repeat(3),
});
scenario("the options of a program that starts tpl are not tpl's", {
  template: "#!/usr/bin/env -S deno run -A jsr:@x/tpl --trim\nx",
  out: "x",
});

scenario("a #! line that an output file loses gets a warning", {
  files: {
    "src/a.sc": "#!/bin/bash\necho a\n",
    "b.sc": "#!tpl\n<$+ head $>\necho b\n",
    head: "#!/bin/sh\n",
    "c.sc": "#!/bin/sh\n#? a comment, and no header ?#\necho c\n",
  },
  run: "tpl --out-dir o src; tpl -o o/b b.sc; tpl -o o/c c.sc; cat o/*",
  out: "echo a\necho b\necho c\n",
  err: dropped("src/a.sc") + dropped("head") + dropped("c.sc"),
});
scenario("a #! line that is written, names tpl, has a header or opens a block gets none", {
  files: {
    "src/a.sc": "\\#!/bin/sh\n",
    "src/b.sc": "#!/usr/bin/env tpl\n#!/bin/sh\n<$+ _lib $>\n",
    "src/c.sc": '#!/bin/sh\n#?\nexec tpl "$0"\n?#\nc\n',
    "src/d.sc": "#!:sh\necho d\n!#\n",
    "src/e.sc": "<$+= _lib $>\n",
    "src/_lib": "#!/bin/bash\nlib\n",
  },
  run: "tpl --out-dir o src; cat o/*; tpl src/_lib",
  out: "#!/bin/sh\n#!/bin/sh\nlib\nc\nd\n#!/bin/bash\nlib\nlib\n",
});
scenario("a backslash before a #! on the second line gets a warning", {
  template: "#!tpl --trim\n\\#!/bin/sh\n",
  out: "\\#!/bin/sh\n",
  err: "tpl: t.sc:2: this backslash is written to the output\n  below the first line, #!/ needs no backslash\n",
});
