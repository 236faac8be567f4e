// tpl_has and tpl_count, and what tojson and toyaml write of a variable that the code has changed.

import { SHELLS } from "../support/languages.ts";
import { scenario } from "../support/scenario.ts";

const DATA = {
  "d.json": JSON.stringify({
    full: { a: null },
    none: {},
    rows: [{ n: "a", tls: { k: 1 }, tags: ["x", "y"] }, { n: "b", alias: 7 }, { n: "c", tls: {}, tags: [] }],
    empty: [],
    blanks: [""],
    on: true,
    off: false,
    blank: "",
    nothing: null,
    zero: 0,
    name: "shop",
    port: 80,
    status: "kept by zsh",
  }),
  lib: 'ask() { if tpl_has "$1"; then tpl_count "$1"; else echo no; fi; }',
};

for (const shell of SHELLS) {
  const check = (name, template, out) =>
    scenario(`${shell}: ${name}`, {
      template,
      files: DATA,
      run: `set -- -s '${shell}' --data d.json; tpl "$@" t.sc && tpl "$@" --strict t.sc &&
        tpl "$@" --strict --emit t.sc >p && ${shell} p && test ! -e ran`,
      out: out.repeat(3),
      needs: [shell],
    });
  check(
    "tpl_has is false only for what is missing, null, false or empty",
    "<$ own=1 no=false; for n in full none rows empty blanks on off blank nothing zero missing own no rows_0_tls " +
      'rows_2_tls full_a status; do if tpl_has "$n"; then $><$= $n $> <$ fi; done $>',
    "full rows blanks on zero own rows_0_tls status ",
  );
  check(
    "tpl_count counts lists and maps",
    "<$= $(tpl_count rows) $(tpl_count full) $(tpl_count empty) $(tpl_count missing) $(tpl_count nothing) " +
      "$(($(tpl_count rows_0_tags) + 1)) $>",
    "3 1 0 0 0 3",
  );
  check(
    "both follow the current item, and a KEY that hides a list",
    "<$ each empty r in rows; do tpl_has r_tls && printf T; tpl_has r && printf R $><$= $(tpl_count r_tags) $>" +
      "<$ done; each full v in full; do $><$= $full $><$ full=; tpl_has full || printf -; done $>" +
      "<$= $(tpl_count full) $><$ tpl_has r || printf . $>",
    "TR2R0R0a-1.",
  );
  check("both work in a block", "#|\ntpl_has none || tpl_count rows\n|#\n", "3\n");
  check("both work in a sourced file", "<$ . ./lib; ask rows; ask none $>", "3\nno\n");
  check(
    "a name is never run as code",
    "<$ for n in '$(touch ran)' 'a[$(touch ran)]' 'a};touch ran;${a' '' 1 @ a-b; do " +
      'tpl_has "$n" || tpl_count "$n"; done $>',
    "0\n".repeat(7),
  );
  check(
    "tojson and toyaml write the current value of a scalar, with its type",
    '<$ name="$name-prod" port=$((port + 1)) on=false zero=007 nothing=1.5; unset blank $>' +
      "<$= name |> tojson $> <$= name |> toyaml $> <$= port |> tojson $> <$= on |> toyaml $> <$= zero |> tojson $> " +
      "<$= nothing |> tojson $> <$= blank |> tojson $> <$= off |> tojson $>\n" +
      '<$ for name in 81 no "a: b" "a\\"" 500m 1e3 e5 "a b" /x "a " -; do $><$= name |> toyaml $>,<$ done $>',
    '"shop-prod" shop-prod 81 false "007" 1.5 null false\n"81","no","a: b","a\\"",500m,"1e3","e5",a b,/x,"a ","-",',
  );
  check(
    "tojson writes a KEY, and a default that the code gave a field",
    '<$ each name r in rows; do : "${r_alias:=$r_n}" $><$= name |> tojson $>=<$= r_alias |> tojson $> <$ done $>' +
      "<$ each name r in full; do $><$= name |> tojson $><$ done $><$= name |> tojson $>",
    '0="a" 1=7 2="c" "a""shop"',
  );
}

scenario("tpl_count of a scalar fails the run", {
  files: { ...DATA, a: "<$= $(tpl_count name) $>", b: "<$= $(tpl_count rows) $>" },
  run: "tpl --data d.json b && tpl --data d.json a",
  out: "3",
  err: "tpl: tpl_count: name is not a list or a map\n",
  status: 1,
});
scenario("other syntaxes have no tpl_has", {
  template: "<$ command -v tpl_has || echo none $>",
  run: "tpl t.sc; tpl --syntax shellcat t.sc",
  out: "tpl_has\nnone\n",
});
