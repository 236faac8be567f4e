// --cgi, as a server would call it.

import { dataName, FIVE } from "./support/languages.ts";
import { scenario } from "./support/scenario.ts";

const POST =
  `post() { GATEWAY_INTERFACE=CGI/1.1 REQUEST_METHOD=POST CONTENT_TYPE=$1 CONTENT_LENGTH=\${2:-$(wc -c <body)} tpl p.sc <body; }
  form=application/x-www-form-urlencoded; parts='multipart/form-data; boundary=B'; `;
const page = (text, options = "") => `#!tpl --cgi ${options}\n${text}`;
const part = (head, content) => `--B\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;
const refusal = (status) => `Status: ${status}\r\nContent-Type: text/plain\r\n\r\n${status}\n`;

for (const shell of FIVE) {
  scenario(`${shell}: the query, the body and the cookies are data`, {
    files: {
      "p.sc": page(
        ["form", "fields", "cookies"].map((name) => `<$== ${dataName(shell, name)} |> tojson $>\n`).join(""),
        `-s ${shell}`,
      ),
      body: "t=2&who=Zo%C3%AB+%60touch+ran%60",
    },
    run:
      `${POST}QUERY_STRING='%3Fq&__proto__=p&t=1' HTTP_COOKIE='a="x%20y"; b=%; a=2; c' post "$form; charset=utf-8"; ls`,
    out: '{"?q":"","__proto__":"p","t":"2","who":"Zoë `touch ran`"}\n' +
      '{"?q":[""],"__proto__":["p"],"t":["1","2"],"who":["Zoë `touch ran`"]}\n{"a":"x y","b":"%"}\nbody\np.sc\n',
    needs: [shell],
  });
}
scenario("cgi: uploads are private files, and are gone afterwards", {
  files: {
    "p.sc": page(
      '<$= $form_a $files_f_name $files_f_type ${files_none_path-none} $><$ stat -c " %a" "$files_f_path" "${files_f_path%/*}"\n' +
        'cat "$files_f_path"; each g in files_g_all; do cat "$g_path"; done $>',
    ),
    body: part('name="a"', "<é>") + part('name="f"; filename="../x y.png"\r\nContent-Type: image/png', "\0\udcff\r\n") +
      part('name="none"; filename=""\r\nContent-Type: application/octet-stream', "") +
      part('name="g"; filename="1"', "1") +
      part('name="g"; filename="2"', "2") + "--B--\r\n",
  },
  run: `${POST}post "$parts"`,
  out: "&lt;é&gt; ../x y.png image/png none 600\n 700\n\0\udcff\r\n12",
});
scenario("cgi: a name may hold anything, and so may a text or a cookie", {
  files: {
    "p.sc": page("<$== form |> tojson $> <$== $files_f_name $cookies_a $>"),
    body: `${part('name="q=r; é"', "x--B name=1")}${part('name=f; filename="é;name=g; (v=2) %22.txt"', "1")}--B--`,
  },
  run: `${POST}HTTP_COOKIE=$'a=1; b=\\xe9' post "$parts"`,
  out: '{"q=r; é":"x--B name=1"} é;name=g; (v=2) ".txt 1',
});
scenario("cgi: uploads are gone after a signal too", {
  files: { "p.sc": page("<$ kill $PPID; sleep 100 $>"), body: `${part('name="f"; filename="a"', "1")}--B--` },
  run: `${POST}post "$parts"`,
  status: 143,
});
scenario("cgi: a visitor cannot set the page's own variables", {
  files: { "p.sc": page("<$= $form_title $form_x $x $form_a_b $>"), "d.yaml": "form_title: own\nform: {a: {b: c}}" },
  run: "QUERY_STRING='title=no&x=1&a=1&a_b=no' tpl --data d.yaml p.sc",
  out: "own 1  c",
});
scenario("cgi: another type of body stays on standard input, and outside a server it is a GET", {
  files: { "p.sc": page("<$= $REQUEST_METHOD $><$ cat $>"), body: "{}" },
  run: `${POST}post application/json; tpl p.sc`,
  out: "POST{}GET",
});
scenario("cgi: a long page is held out of memory", {
  files: { "p.sc": page("<$ head -c 400000000 /dev/zero; grep VmHWM /proc/$PPID/status >peak $>") },
  run: "tpl p.sc | wc -c; read _ kb _ <peak; [ $kb -lt 200000 ]",
  out: "400000000\n",
});
for (
  const [name, text, options = ""] of [
    ["fails halfway", "half<$ echo why >&2; exit 3 $>"],
    ["has a failed block", "half\n#|\necho why >&2; false\n|#\n"],
    ["is not well formed", "<$ why"],
    ["has bad data", "", "--data why.json"],
    ["times out", "half<$ echo why >&2; sleep 100 $>", "--timeout 1"],
  ]
) {
  scenario(`cgi: a page that ${name} is a 500`, {
    files: { "p.sc": page(text) },
    run: `! tpl ${options} p.sc`,
    out: refusal("500 Internal Server Error"),
    err: /why/,
  });
}
for (
  const [name, status, body, call] of [
    ["a body that is too large", 413, "", "post $form 16777217"],
    ["too many fields", 413, "a=1&".repeat(1000), "QUERY_STRING=b post $form"],
    ["too many parts", 413, `${part('name="a"', "").repeat(1001)}--B--`, 'post "$parts"'],
    ["a short body", 400, "a=1", "post $form 9"],
    ["a length that is no number", 400, "a=1", "post $form -1"],
    ["a multipart body that is cut", 400, part('name="a"', "1"), 'post "$parts"'],
    ["a part with no name", 400, "--B\r\n\r\nx\r\n--B--", 'post "$parts"'],
    ["no boundary", 400, "x", "post multipart/form-data"],
    ["a NUL", 400, "a=%00", "post $form"],
  ]
) {
  scenario(`cgi: ${name} gets ${status}, and nothing runs`, {
    files: { "p.sc": page("<$ touch ran $>"), body },
    run: `${POST}! ${call} && test ! -e ran`,
    out: refusal(status === 400 ? "400 Bad Request" : "413 Content Too Large"),
    err: /^tpl: the request is refused: /,
  });
}
scenario("cgi: the limits themselves are allowed, and no more is read than the length", {
  files: {
    "p.sc": page("<$ n=0; each f in fields_a; do n=$((n + ${#f})); done $><$= $n $> "),
    body: "a=1&".repeat(1000),
  },
  run: `${POST}post $form; post $form 3; { printf a=; head -c 16777214 /dev/zero | tr '\\0' x; } >body; post $form`,
  out: "1000 1 16777214 ",
});
