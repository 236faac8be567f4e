import { scenario } from "../support/scenario.ts";

scenario("data: in a shell, keys join and lists are lines", {
  template: "<$= $db_port $users_0_name $on $price $big $>|<$= $hosts $>",
  files: {
    "d.json":
      '{"db":{"port":1},"hosts":["x y",2],"users":[{"name":"n"}],"on":true,"price":1.10,"big":12345678901234567890}',
  },
  run: "tpl --data d.json t.sc",
  out: "1 n true 1.10 12345678901234567890|x y\n2",
});
scenario("data: later files win, -D wins over all, and only -D is exported", {
  template: '<$= $a $b $c $> <$= "$(printenv a c)" $>',
  files: { "1.json": '{"a":1,"b":1,"c":1}', "2.env": "b=2\nc=2\n" },
  run: "tpl -D c=3=3 --data 1.json --data 2.env t.sc",
  out: "1 2 3=3 3=3",
});
scenario("data: -D wins over a joined key too", {
  files: { "t.sc": "<$= $a_b $>", "d.json": '{"a_b":1,"a":{"b":2}}' },
  run: "tpl --data d.json -D a_b=3 t.sc",
  out: "3",
  err: /^tpl: t\.sc:1: -D a_b hides the key a\.b,/,
});
scenario("data: .env is read, never run", {
  template: "<$= $a $>|<$= $b $>|<$= $c $>|<$= $d $>|<$= $e $>",
  files: { ".env": '# note\r\nexport a=$(touch ran) # why\r\nb = "x\\n\\""\r\nc=\'1\r\n$2\'\r\nd=\r\ne=a#b' },
  run: "tpl --data .env t.sc; test ! -e ran",
  out: '$(touch ran)|x\n"|1\n$2||a#b',
});
scenario("data: a key that cannot be a variable is in TPL_DATA alone", {
  template: '<$ cat "$TPL_DATA" $>',
  files: { "d.json": '{"a;touch ran":1,"RANDOM":"x[$(touch ran)]","IFS":"","UID":0}' },
  run: "tpl -s bash --data d.json t.sc; test ! -e ran",
  out: '{"a;touch ran":1,"RANDOM":"x[$(touch ran)]","IFS":"","UID":0}\n',
});
scenario("data: from a pipe, and from standard input", {
  template: "<$= $a $b $>",
  run: "echo b=2 | tpl --data <(echo '{\"a\":1}') --data - t.sc",
  out: "1 2",
});
scenario("data: a shell cannot hold NUL", {
  template: "<$= $a $>",
  files: { "d.json": '{"a":"\\u0000"}' },
  run: "tpl --data d.json t.sc",
  err: /the variable a holds a NUL byte/,
  status: 1,
});

for (
  const [name, text, err] of [
    ["d.json", '{"a":\n}', /^tpl: d\.json:2:1: bad JSON: expected a value/],
    ["d.json", '{"a":1,\n,}', /^tpl: d\.json:2:1: bad JSON: expected a key/],
    ["d.json", "[1]", /^tpl: d\.json:1:1: .* must be one object/],
    ["d.env", "a=1\nno equals\n", /^tpl: d\.env:2:1: expected NAME=value/],
    ["d.env", 'a="1\n', /^tpl: d\.env:1:3: this quote never closes/],
  ]
) {
  scenario(`data: ${JSON.stringify(text)} is refused`, {
    template: "x",
    files: { [name]: text },
    run: `tpl --data ${name} t.sc`,
    err,
    status: 1,
  });
}
scenario("data cannot choose a program", {
  files: { "t.sc": '<$ ls t.sc; "$TPL" p $>', p: "p", "d.env": "PATH=/nowhere\nTPL=echo" },
  run: "tpl --data d.env t.sc",
  out: "t.sc\np",
});
scenario("data: a large file, by name and through eval", {
  files: {
    "d.json": JSON.stringify({ rows: Array.from({ length: 5000 }, (_, n) => ({ a_b: `é${n}`, none: null })) }),
    a: "<$= $rows_4999_a_b $>",
    b: '<$ i=7; eval "x=\\$rows_${i}_a_b" $><$= $x $>',
    c: '#!tpl -s python3\n<$= rows[1]["a_b"] $><$= rows[1]["none"] $>',
  },
  run: "for t in a b c; do tpl --data d.json $t; done",
  out: "é4999é7é1",
  needs: ["python3"],
});
