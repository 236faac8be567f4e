// --cgi, as a server would call it.

import { assertEquals } from "@std/assert";
import { formOf, partsIn } from "../../engine/http/request/multipart.ts";
import { fieldsOfPairs, pairsIn } from "../../engine/http/request/urlencoded.ts";
import { encode } from "../../engine/system/text.ts";
import { dataName, ONE_OF_EACH } from "../support/languages.ts";
import { seeded } from "../support/random.ts";
import { scenario } from "../support/scenario.ts";

// Most of these pages write only the values under test, so -q hides the warning about their headers.
const POST =
  `post() { GATEWAY_INTERFACE=CGI/1.1 REQUEST_METHOD=POST CONTENT_TYPE=$1 CONTENT_LENGTH=\${2:-$(wc -c <body)} tpl -q p.sc <body; }
  form=application/x-www-form-urlencoded; parts='multipart/form-data; boundary=B'; `;
const page = (text, options = "") => `#!tpl --cgi ${options}\n${text}`;
const part = (head, content) => `--B\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;
const refusal = (status) => `Status: ${status}\r\nContent-Type: text/plain\r\n\r\n${status}\n`;

for (const shell of ONE_OF_EACH) {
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
  run: "QUERY_STRING='title=no&x=1&a=1&a_b=no' tpl -q --data d.yaml p.sc",
  out: "own 1  c",
});
scenario("cgi: another type of body stays on standard input, and outside a server it is a GET", {
  files: { "p.sc": page("<$= $REQUEST_METHOD $><$ cat $>"), body: "{}" },
  run: `${POST}post application/json; tpl -q p.sc`,
  out: "POST{}GET",
});
scenario("cgi: a long page is held out of memory", {
  files: { "p.sc": page("<$ head -c 400000000 /dev/zero; grep VmHWM /proc/$PPID/status >peak $>") },
  run: "tpl -q p.sc | wc -c; read _ kb _ <peak; [ $kb -lt 200000 ]",
  out: "400000000\n",
});
for (
  const [name, text, options = ""] of [
    ["fails halfway", "half<$ echo why >&2; exit 3 $>"],
    ["has a failed block", "half\n#|\necho why >&2; false\n|#\n"],
    ["is not well formed", "<$ why"],
    ["has bad data", "", "--data why.json"],
    ["times out", "half<$ echo why >&2; sleep 100 $>", "--timeout 3"],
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

const FIELDS = page("<$== fields |> tojson $>");
const typed = (head, type, content) => part(`${head}\r\nContent-Type: ${type}`, content);

for (
  const [name, body, call, out] of [
    ["the request's type", "%E9=caf%E9+\udce8", 'post "$form; Charset=\\"ISO-8859-1\\""', '{"é":["café è"]}'],
    [
      "the type, but not for the query",
      "a=%E9",
      'QUERY_STRING=a=%C3%A8 post "$form;charset=latin1"',
      '{"a":["è","é"]}',
    ],
    ["_charset_", "a=%95%5C&_charset_=Shift_JIS", "post $form", '{"a":["表"],"_charset_":["Shift_JIS"]}'],
    ["_charset_ in a query", "", "QUERY_STRING='_charset_=koi8-r&a=%D6' post ''", '{"_charset_":["koi8-r"],"a":["ж"]}'],
    [
      "each part, and then the request's type",
      typed('name="a"', "text/plain; charset=koi8-r", "\udcd6") + part('name="\udce9"', "\udce8") +
      typed('name="b"', "text/plain; charset=UTF-16", "\udcfe\udcff\0\udce9") + "--B--",
      'post "$parts; charset=windows-1252"',
      '{"a":["ж"],"é":["è"],"b":["é"]}',
    ],
    [
      "a part named _charset_",
      `${part('name="a"', "\udc80")}${part('name="_charset_"', "windows-1252")}--B--`,
      'post "$parts"',
      '{"a":["€"],"_charset_":["windows-1252"]}',
    ],
    ["nothing, where ASCII is declared for UTF-8", "a=%C3%A9", 'post "$form; charset=US-ASCII"', '{"a":["é"]}'],
    ["nothing, where it is unknown but the text is ASCII", "a=b", 'post "$form; charset=mine"', '{"a":["b"]}'],
  ]
) {
  scenario(`cgi: the charset comes from ${name}`, { files: { "p.sc": FIELDS, body }, run: POST + call, out });
}
scenario("cgi: text in an unknown charset gets 415", {
  files: { "p.sc": FIELDS, body: "a=%E9" },
  run: `${POST}! post "$form; charset=mine"`,
  out: refusal("415 Unsupported Media Type"),
  err: 'tpl: the request is refused: its charset "mine" is unknown\n',
});

const UPLOAD = page(
  '<$== form |> tojson $><$ [ -z "$files_f_path" ] || { $> <$== $files_f_name $>|<$== $files_f_type $>|<$ cat "$files_f_path"; } $>',
);
const BINARY = "application/octet-stream";

for (
  const [name, body, out] of [
    ["a file input that is left empty", typed('name="f"; filename=""', BINARY, ""), "{}"],
    ["an empty file", part('name="f"; filename="a"', ""), `{} a|${BINARY}|`],
    ["a file with no name", typed('name="f"; filename=""', "a/b", "\0"), "{} |a/b|\0"],
    ["a field with an empty file name", part('name="f"; filename=""', "x"), '{"f":"x"}'],
    [
      "a type with a name",
      typed('name="f"; filename="a"', "Image/PNG; name=A.png", "x"),
      "{} a|image/png; name=A.png|x",
    ],
    ["capitals and blanks", part('NAME = "f" ;\r\n FILENAME=a b;', "x"), `{} a b|${BINARY}|x`],
    ["filename* alone", part("name=f; filename*=iso-8859-1'fr'caf%E9", "x"), `{} café|${BINARY}|x`],
    ["filename* first", part("name=f; filename*=UTF-8''%C3%A9%2522; filename=e", "x"), `{} é%22|${BINARY}|x`],
    ["backslashes", part('filename="C:\\d\\"; name="f"', "x"), `{} C:\\d\\|${BINARY}|x`],
    ["quotes", part('name="f"; filename="a\\"b"c"', "x"), `{} a"b"c|${BINARY}|x`],
    ["a name that is not UTF-8", part('name="f"; filename="\udce9"', "x"), `{} \ufffd|${BINARY}|x`],
    [
      "a file in its own charset",
      typed("name=f; filename=a", "a/b;charset=latin1", "\udce9"),
      "{} a|a/b;charset=latin1|\udce9",
    ],
    [
      "lines like the boundary",
      part("name=f; filename=a", "\r\n--Bx\r\n--B-- x"),
      `{} a|${BINARY}|\r\n--Bx\r\n--B-- x`,
    ],
    ["a preamble and padding", `hello\r\n${part("name=a", "1").replace("B", "B \t")}`, '{"a":"1"}'],
    ["an epilogue", `${part("name=a", "1")}--B--\r\n${part("name=b", "2")}`, '{"a":"1"}'],
    ["a part with no content", "--B\r\nContent-Disposition: form-data; name=a\r\n\r\n", '{"a":""}'],
    ["base64", part("name=f; filename=a\r\nContent-Transfer-Encoding: BASE64", "/3\r\ng="), `{} a|${BINARY}|\udcffx`],
    ["quoted-printable", part("name=a\r\nContent-Transfer-Encoding: quoted-printable", "=C3=\r\n=A9"), '{"a":"é"}'],
  ]
) {
  scenario(`cgi: a multipart body with ${name}`, {
    files: { "p.sc": UPLOAD, body: `${body}--B--\n` },
    run: `${POST}post "$parts"`,
    out,
  });
}
for (
  const [body, fault] of [
    [part('name="a"', "1"), "it has no closing boundary"],
    [`${part('filename="a"', "1")}--B--`, "a part has no name"],
    [`${part('name="a"; filename="b', "1")}--B--`, "a quote in the headers of a part never closes"],
    [`${part(`name="${"a".repeat(2 ** 14)}"`, "1")}--B--`, "the headers of a part do not end"],
    [`${part("name=a\r\nContent-Transfer-Encoding: base64", "!")}--B--`, 'a part cannot be decoded as "base64"'],
    [`${part("name=a\r\nContent-Transfer-Encoding: \x1bx", "1")}--B--`, 'a part cannot be decoded as "?x"'],
  ]
) {
  scenario(`cgi: a multipart body gets 400 if ${fault}`, {
    files: { "p.sc": UPLOAD, body },
    run: `${POST}! post "$parts"`,
    out: refusal("400 Bad Request"),
    err: `tpl: the request is refused: its multipart body is malformed: ${fault}\n`,
  });
}

Deno.test("cgi: any form that the platform encodes is read back as it was", async () => {
  const random = seeded(31);
  const text = () => random.text([..."a;= \"\\'é😀%+&*", "\r\n", "--", "name=", "%4", "\ufeff"], 6);
  for (let round = 0; round < 500; round++) {
    const fields = Array.from({ length: random.below(4) }, () => [`n${text()}`, text()]);
    const upload = { field: `f${text()}`, name: `a${text()}`, type: "a/b", bytes: encode(`\udcff${text()}`) };
    const form = new FormData();
    for (const [name, value] of fields) form.append(name, value);
    form.append(upload.field, new File([upload.bytes], upload.name, { type: upload.type }));
    const response = new Response(form);
    const [, boundary] = response.headers.get("content-type").split("boundary=");
    assertEquals(formOf([...partsIn(await response.bytes(), boundary)]), { fields, uploads: [upload] });

    const query = `${new URLSearchParams(fields)}&${text().replace(/[^ -~]/g, "")}`;
    assertEquals(fieldsOfPairs([...pairsIn(encode(query))]), [...new URLSearchParams(query)]);
  }
});

for (const shell of ONE_OF_EACH) {
  scenario(`${shell}: HEAD gets the headers of GET, and no body`, {
    files: { "p.sc": page("A: <$= 1 $>\r\nB: \udce9\r\n\r\nbody\n\nmore\n", `-s ${shell}`) },
    run: "REQUEST_METHOD=HEAD tpl p.sc; REQUEST_METHOD=GET tpl p.sc",
    out: "A: 1\r\nB: \udce9\r\n\r\n".repeat(2) + "body\n\nmore\n",
    needs: [shell],
  });
}
scenario("cgi: HEAD gets no body of a long page, nor of a failure", {
  files: { long: page("A: 1\n<$ sleep 0.1 $>\n<$ seq 1000000 $>"), fails: page("A: 1\n\n<$ exit 3 $>") },
  run: "export REQUEST_METHOD=HEAD; tpl long; ! tpl fails",
  out: "A: 1\n\nStatus: 500 Internal Server Error\r\nContent-Type: text/plain\r\n\r\n",
  err: "tpl: fails: the page ended with status 3, so it is not sent\n",
});
for (
  const [text, out, said] of [
    ["<h1><$= a $></h1>\n", "<h1>a</h1>\n", `2: the page's output starts with "<h1>a</h1>", which is not a header`],
    ["<$ a=1\nb=2 $>\nA: b\n\n", "\nA: b\n\n", "3: the page's output starts with an empty line, and not with a header"],
    [" A: b\n\n", " A: b\n\n", `2: the page's output starts with " A: b", which is not a header`],
    ["A: b\n<p>c: d\n\n", "A: b\n<p>c: d\n\n", `3: the page's headers run into "<p>c: d"`],
    ["Status: 204\n", "Status: 204\n", "2: the page's output ends within its headers"],
    ["<$ exit $>", "", "2: the page's output is empty"],
  ]
) {
  scenario(`cgi: a warning, and the same output, if ${said.slice(3)}`, {
    files: { "p.sc": page(text) },
    run: "tpl p.sc && tpl -q p.sc",
    out: out + out,
    err: new RegExp(`^tpl: p.sc:${said}\n  .*\n$`),
  });
}
scenario("cgi: no warning for a status line, for headers alone, or for a tag that leaves no line", {
  files: { a: page("HTTP/1.1 200 OK\nA: b\n\nc"), b: page("Location: /\n\n"), c: page("<$ a=1 \\$>\nA:\n\n") },
  run: "tpl a; tpl b; tpl c",
  out: "HTTP/1.1 200 OK\nA: b\n\ncLocation: /\n\nA:\n\n",
});
scenario("under CGI, no word of the query is an option", {
  files: { page: '<$ printf "[%s]" "$@" $>' },
  run: `ln -s "$(command -v tpl)" shellcat; export GATEWAY_INTERFACE=CGI/1.1
    ./shellcat page -omade --emit -- -v; tpl page -i; test ! -e made`,
  out: "[-omade][--emit][--][-v][-i]",
});
scenario("cgi: the words of a query do not reach a block's command", {
  files: { "p.sc": page("A: b\n\n#|:awk\nBEGIN { print ARGC }\n|#\n") },
  run: "QUERY_STRING=p.sc tpl p.sc p.sc; QUERY_STRING=a=1 tpl p.sc own",
  out: "A: b\n\n1\nA: b\n\n2\n",
});
scenario("cgi: a GET that Apache has made of a POST has no body, and any other GET may have one", {
  files: { "p.sc": page("[<$= $form_a $>]"), body: "a=1" },
  run: `export REQUEST_METHOD=GET CONTENT_TYPE=application/x-www-form-urlencoded
    REDIRECT_REQUEST_METHOD=POST CONTENT_LENGTH=99999999 tpl -q p.sc; CONTENT_LENGTH=3 tpl -q p.sc
    HTTP_TRANSFER_ENCODING=chunked CONTENT_TYPE='multipart/form-data; boundary=B' tpl -q p.sc
    CONTENT_LENGTH=3 tpl -q p.sc <body`,
  out: "[][][][1]",
});
scenario("cgi: a body that still has the marks of its chunks gets 411", {
  files: { "p.sc": page("[<$= $form_a $>]"), body: "4\r\na=hi\r\n0\r\n\r\n" },
  run: `export REQUEST_METHOD=POST HTTP_TRANSFER_ENCODING=chunked CONTENT_TYPE=application/x-www-form-urlencoded
    tpl p.sc <body; SERVER_SOFTWARE='busybox httpd/1.35.0' CONTENT_TYPE=application/json tpl p.sc <body
    printf a=hi | tpl -q p.sc`,
  out: `${refusal("411 Length Required").repeat(2)}[hi]`,
  err: "tpl: the request is refused: its body is chunked, and this server does not decode that\n".repeat(2),
});
