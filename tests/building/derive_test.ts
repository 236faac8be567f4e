import { scenario } from "../support/scenario.ts";

const MODELS = {
  sh: '{"twice": <$= $((n * 2)) $>}',
  python3: '<$= {"twice": n * 2} |> tojson $>',
  ruby: '<$= {"twice" => n * 2} |> tojson $>',
  perl: '{"twice": <$= $n * 2 $>}',
  node: "<$= { twice: n * 2 } |> tojson $>",
  typescript: "<$= { twice: n as number * 2 } |> tojson $>",
};

for (const [shell, model] of Object.entries(MODELS)) {
  scenario(`--derive in ${shell} feeds a page in a shell`, {
    template: "<$= $n $twice $>",
    files: { "v.yaml": "n: 2", "m.json.sc": `#!tpl -s ${shell}\n${model}` },
    run: "tpl --data v.yaml --derive m.json.sc t.sc",
    out: "2 4",
    needs: [shell],
  });
}
scenario("--derive runs in order, with a name or a list, and sees -D", {
  template: "<$= $url $host $all_env $rows_1_n $>",
  files: { "u.yaml.sc": "url: <$= $host $>", "e.toml.sc": 'env = "<$= $e $>"', "rows.csv.sc": "n\n1\n<$= $url $>\n" },
  run: "tpl --set host=b --derive u.yaml.sc --set host=c --derive all=e.toml.sc --derive rows.csv.sc -D e=prod t.sc",
  out: "b c prod b",
});
scenario("--derive runs once, with no arguments and no input, and only by its own settings", {
  template: "{{= r }}{{= v }};",
  files: { "m.yaml.sc": '<$ printf x >>log $>l: [1, 2]\nv: "<$= "$#<$(cat)" $>"' },
  run: "echo in | tpl -s python3 --tags '{{ }}' --escape html --derive m.yaml.sc --each r=l t.sc arg; cat log",
  out: "10&lt;;20&lt;;x",
  needs: ["python3"],
});
scenario("--derive is strict, and its failure writes nothing", {
  files: { "m.yaml.sc": "k: <$= $v $>\n", "s/a": "a" },
  run: "tpl --derive m.yaml.sc --out-dir o s || ls; tpl -D v=1 --derive m.yaml.sc --out-dir o s && ls o",
  out: "m.yaml.sc\ns\na\n",
  err: /m\.yaml\.sc.*v[^]*\ntpl: m\.yaml\.sc: the template of --derive ended with status \d+, so nothing is written\n$/,
});
scenario("a fault in the output of --derive names the template", {
  template: "x",
  files: { "m.json.sc": '{\n"a": <$= b $>}', "n.yaml.sc": "a: 1\nb: !Ref c\n" },
  run: "tpl --derive m.json.sc t.sc; echo $?; tpl --derive n.yaml.sc t.sc",
  out: "1\nx",
  err: [/^tpl: m\.json\.sc: line 2 of its output: .*\n +"a": b}\n/, /\ntpl: n\.yaml\.sc: line 2 of its output: .*!Ref/],
});
scenario("--timeout and the allow-list apply to --derive", {
  template: "x",
  files: { "slow.json.sc": "<$ sleep 100 $>", "p.json.sc": "#!tpl -s perl\n<$ 1; $>{}" },
  run: `tpl --timeout 0.2 --derive slow.json.sc t.sc; echo $?; tpl --allow-run sh --derive p.json.sc t.sc; echo $?
    tpl --derive p.json.sc t.sc`,
  out: "124\n126\nx",
  err: /tpl: slow\.json\.sc: timed out after 0\.2 s\ntpl: p\.json\.sc.*perl/,
  needs: ["perl"],
});
scenario("--derive is refused where no code runs, and its template is an input", {
  template: "x",
  files: { "m.json.sc": "{}", "e.json.sc": "#!tpl --each a=b\n{}" },
  run: `tpl -n --derive m.json.sc t.sc; tpl --emit --derive m.json.sc t.sc; tpl --derive e.json.sc t.sc
    tpl --derive m.json.sc -o m.json.sc t.sc; cat m.json.sc`,
  out: "{}",
  err: "tpl: --derive and --no-exec cannot go together\ntpl: --derive and --emit cannot go together\n" +
    "tpl: e.json.sc:1: a template for --derive cannot have --each, --cgi or --mode\n" +
    "tpl: m.json.sc: will not write over m.json.sc, which is an input\n",
});
scenario("the inputs of --derive are in the depfile", {
  template: "<$= $k $>",
  files: { "m.env.sc": '<$+ part $><$ echo read >>"$TPL_DEPS" $>', part: "k=1", read: "" },
  run: "tpl --derive m.env.sc --depfile d -o o t.sc; cat o; head -n 5 d",
  out: "1o: \\\n  t.sc \\\n  m.env.sc \\\n  part \\\n  read\n",
});
scenario("--watch follows the inputs of --derive, and ends one that loops", {
  template: "<$= $k $>",
  files: { "m.env.sc": 'k=<$ echo read >>"$TPL_DEPS"; cat read $>', read: "1" },
  run: `tpl --watch --derive m.env.sc -o o t.sc 2>err & p=$!; await 'grep -qs 1 o'; printf 2 >read; await 'grep -q 2 o'
    echo '<$ touch stuck; sleep 100 $>' >m.env.sc; await '[ -e stuck ]'; echo k=3 >m.env.sc; await 'grep -q 3 o'
    kill $p; wait $p; echo $?`,
  out: "143\n",
});
scenario("a signal ends tpl during --derive, and while it reads a template afterwards", {
  files: { "slow.env.sc": "<$ echo $$ >pid; sleep 100 $>", "m.env.sc": "<$ echo $$ >done $>k=1" },
  run:
    `tpl --derive slow.env.sc m.env.sc 2>err & p=$!; await '[ -s pid ]'; kill $p; wait $p; echo $?; await "gone $(cat pid)"
    mkfifo in; exec 3<>in; tpl --derive m.env.sc - <in & p=$!
    await '[ -s done ] && [ -z "$(ls "$TMPDIR")" ]'; kill $p; wait $p 2>/dev/null; echo $?`,
  out: "143\n143\n",
});
