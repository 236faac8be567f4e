// --out-dir -, and outputs that clash on a disk that ignores case.

import { scenario } from "../support/scenario.ts";

scenario("a folder is printed in the order of its paths, with --- between YAML documents", {
  files: {
    "c/b.yaml.sc": "kind: <$= $k $>",
    "c/a.yaml": "kind: A\n",
    "c/c.yaml.sc": "#!tpl --omit-empty\n",
    "c/d.yml.sc": "---\nkind: D\n",
    "c/e/{n}.yaml.sc": "#!tpl --each n=l\nn: <$= $n $>\n",
    "c/notes.txt": "end",
  },
  run: "tpl -D k=B --set 'l[0]=2' --set 'l[1]=1' --out-dir - c; ls",
  out: "kind: A\n---\nkind: B\n---\nkind: D\n---\nn: 1\n---\nn: 2\nend\nc\n",
});
scenario("nothing is printed unless every output succeeds", {
  files: { "c/a.yaml": "a\n", "c/b.yaml.sc": "b<$ exit 3 $>" },
  run: "tpl --out-dir - c",
  status: 1,
  err: "tpl: c/b.yaml.sc: the template ended with status 3, so nothing is written\n",
});
scenario("a printed folder cannot be pruned, checked, watched or served", {
  run: "for option in --prune=l --check --watch --serve=0; do tpl $option --out-dir - c 2>&1 | sed 1q; done",
  out: ["prune", "check", "watch", "serve"].map((name) => `tpl: --out-dir - and --${name} cannot go together\n`).join(
    "",
  ),
});

const CASELESS = `mkdir m; truncate -s 4M m.img; mkntfs -q -F -f m.img >/dev/null 2>&1
  unshare -m --propagation private bash -c 'lowntfs-3g -o ignore_case m.img m || exit 99; trap "umount m" EXIT; . ./script'`;

scenario("two records or sources whose names differ in case are refused only where the disk ignores case", {
  files: {
    "t.sc": "<$= $t $>",
    "s/Go": "",
    "s/go.sc": "",
    script: `for out in here m/there; do
      tpl --set 'l[0]=Go' --set 'l[1]=go' --each t=l -o "$out/{t}" t.sc; echo $?; tpl --out-dir $out s; echo $?
    done; ls here m | xargs`,
  },
  run: CASELESS,
  out: "0\n0\n1\n1\nhere: Go go m:\n",
  err: [
    /record 2 of l: m\/there\/go clashes with the output of record 1 of l\n {2}this disk ignores case/,
    /would both write it/,
  ],
  needs: ["a disk that ignores case"],
});

scenario("a template of --derive among the sources, and a file under a placeholder folder, get warnings", {
  files: {
    "s/d.json.sc": '{"l": ["x"]}',
    "s/{v}/conf.sc": "#!tpl --each v=l\n",
    "s/{v}/start.sh": "",
    "s/{other}/plain": "",
  },
  run: "tpl --derive s/d.json.sc --out-dir o s 2>&1 | grep ^tpl",
  out: "tpl: s/d.json.sc: this template for the data is also built into the output\n" +
    "tpl: s/{v}/start.sh: it is written once, to o/{v}/start.sh, with the braces as text\n",
});
