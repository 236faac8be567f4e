// Keys whose names mean something else in the tags' language.

import { dataName, ONE_OF_EACH, runEmitted } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const kept = (title, name, member, where = "t.sc:1") =>
  `tpl: ${where}: ${title} keeps the name ${name} for itself, so this is not the data's ${name}\n` +
  `  load the data with --data NAME=FILE, and write ${member}\n`;

for (
  const [shell, title, name, use, member] of [
    ["python3", "Python", "global", '<$= global["zone"] $>', 'NAME["global"]'],
    ["python3", "Python", "None", "<$= None $>", 'NAME["None"]'],
    ["ruby", "Ruby", "ENV", '<$= ENV["zone"] $>', 'NAME["ENV"]'],
    ["ruby", "Ruby", "RUBY_VERSION", "<$= RUBY_VERSION $>", 'NAME["RUBY_VERSION"]'],
    ["ruby", "Ruby", "class", "<$= class $>", 'NAME["class"]'],
    ["perl", "Perl", "ENV", "<$= $ENV{zone} $>", "$NAME{ENV}"],
    ["node", "JavaScript", "package", "<$= package.zone $>", "NAME.package"],
  ]
) {
  const zone = shell === "perl" ? "{zone}" : '["zone"]';
  scenario(`${shell}: the key ${name} gets a warning, whose advice works`, {
    files: { "t.sc": use, "u.sc": `<$= ${member}${zone} $>`, "v.json": `{"${name}": {"zone": "b"}}` },
    run: `tpl -s ${shell} --data v.json t.sc 2>&1 | head -n 2; tpl -s ${shell} --data NAME=v.json u.sc`,
    out: `${kept(title, name, member)}b`,
    needs: [shell],
  });
}

for (
  const [shell, template] of Object.entries({
    python3: '<$ from os import environ $><$ if True and not None: $><$= environ["ENV"] if 1 else "global" $><$ end $>',
    ruby: '<$ if true then x = { class: Time.at(0).class } end $><$= ENV["ENV"] # ENV $>',
    perl: "<$ my @all = keys %ENV $><$= $ENV{ENV} # $ENV $>",
    node: '<$ const o = { a: true, class: 1, default: "package" } $><$ if (o.class) { $><$= process.env.ENV $><$ } $>',
  })
) {
  scenario(`${shell}: such keys get no warning where the code means the language's own`, {
    template,
    files: { "v.yaml": "{from: a, if: a, 'True': a, 'true': a, global: a, class: a, Time: a, default: a, package: a}" },
    run: `tpl -s ${shell} --strict --data v.yaml -D ENV=prod t.sc`,
    out: "prod",
    needs: [shell],
  });
}

scenario("a kept name from -D is in the environment", {
  template: "<$= $ENV $>",
  run: "tpl -s perl -D ENV=prod t.sc",
  err: /^tpl: t\.sc:1: Perl keeps the name ENV .*\n {2}read it from the environment, .*--data NAME=FILE.*\n$/,
  needs: ["perl"],
});

for (const value of ["id", "license", "type |> quote", 'f"#{id}"', "[max] |> tojson", "0 or copyright"]) {
  const [name] = /id|license|type|max|copyright/.exec(value);
  scenario(`python3: with --strict, ${value} does not write a built-in`, {
    template: `<$= ${value} $>`,
    run: `set -- -s python3 --strict; tpl "$@" -D ${name}=a t.sc | tr -cd a; tpl "$@" t.sc; echo $?
      tpl "$@" --emit t.sc | python3`,
    out: "a1\n",
    err: `tpl: t.sc:1: the data has no ${name}, and this is Python's built-in of that name (--strict)\n`.repeat(2),
    status: 1,
    needs: ["python3"],
  });
}
scenario("python3: with --strict, a built-in that is meant is no fault", {
  template: '<$= type(1) $> <$= sorted(["bb", "a"], key=len) $> <$= [id for id in (1, 2)] $> ' +
    '<$= "<built-in function id>" $> <$ max = 3 $><$= max $>',
  run: "tpl -s python3 --strict t.sc",
  out: "<class 'int'> ['a', 'bb'] [1, 2] <built-in function id> 3",
  needs: ["python3"],
});
scenario("python3: a key that is also a method of a dict", {
  files: { "t.sc": "<$= order.items $>", "u.sc": '<$= order["items"] $>', "v.yaml": "order: {items: 2}" },
  run: 'set -- -s python3 --data v.yaml; tpl "$@" --strict u.sc; tpl "$@" t.sc | cut -c 1-10; tpl "$@" --strict t.sc',
  out: "2<built-in \n",
  err: 'tpl: t.sc:1: .items is a method, and not a key\n  write order["items"]\n' +
    'tpl: t.sc:1: .items is a method of the dict (--strict)\n  for the key, write ["items"]\n',
  status: 1,
  needs: ["python3"],
});

for (
  const [shell, title, name] of [["python3", "Python", "id"], ["ruby", "Ruby", "hash"], [
    "node",
    "JavaScript",
    "module",
  ]]
) {
  scenario(`${shell}: a missing key named ${name} gets a warning`, {
    files: { "t.sc": `<$= ${name} $>`, "u.sc": `<$ ${name} = "b" $><$= ${name} $>` },
    run: `tpl -s ${shell} -D ${name}=a t.sc; tpl -s ${shell} u.sc; tpl -s ${shell} t.sc >/dev/null`,
    out: "ab",
    err: `tpl: t.sc:1: the data has no ${name}, and this is ${title}'s built-in of that name\n` +
      `  add the key to the data, or give it with -D ${name}=VALUE\n` +
      (shell === "node"
        ? "tpl: t.sc:1: this value would be written as [object Object]\n  write one of its keys, or add |> tojson or |> toyaml\n"
        : ""),
    needs: [shell],
  });
}

for (const shell of ["python3", "ruby"]) {
  scenario(`${shell}: a key after a dot gets the fix`, {
    files: {
      "t.sc": "\n<$= db.hosts[0].name.strip() $>",
      "u.sc": '<$= db["hosts"][0]["name"].strip() $>',
      "v.yaml": "db: {hosts: [{name: h}]}",
    },
    run: `tpl -s ${shell} --data v.yaml u.sc; tpl -s ${shell} --data v.yaml t.sc`,
    out: "h\n",
    err: /\ntpl: t\.sc:2: the keys of a map are not read with a dot\n {2}write db\["hosts"\]\[0\]\["name"\]\n$/,
    status: 1,
    needs: [shell],
  });
}

for (const shell of ["node", "deno"]) {
  scenario(`${shell}: var keeps the data's value, and let and function may still take its name`, {
    template: "<$ var port = port || 80, host = host || 'h'; let user = 'u'; function part() { return 'f' } $>" +
      "<$ for (var i = 0, n; i < 1; i++) { $><$= [port, host, user, part(), n].join() $><$ } $>",
    files: { "v.yaml": "{port: 8080, user: x, part: x, n: 3}" },
    run: `set -- -s ${shell} --strict --data v.yaml t.sc; tpl "$@"; ${runEmitted(shell, '"$@"')}`,
    out: "8080,h,u,f,3".repeat(2),
    needs: [shell],
  });
}

for (const shell of ONE_OF_EACH) {
  scenario(`${shell}: a long decimal stays a number, and a string of digits a string`, {
    template: `<$= ${dataName(shell, "d")} |> tojson $>\n<$= ${dataName(shell, "d")} |> toyaml $>\n`,
    files: { "v.json": '{"d": {"a": 48.85836111111111, "b": "48.85836111111111", "c": 12345678901234567890}}' },
    run: `tpl -s ${shell} --data v.json t.sc`,
    out: '{"a":48.85836111111111,"b":"48.85836111111111","c":12345678901234567890}\n' +
      'a: 48.85836111111111\nb: "48.85836111111111"\nc: 12345678901234567890\n',
    needs: [shell],
  });
}
