// Templates, includes and data files as people save them.

import { scenario } from "../support/scenario.ts";

const FILES = {
  "t.sc":
    "#!/usr/bin/env -S tpl -s bash\n#? é ?#\n<$ a=(x é)\nb=1 \\$>\n#|\necho b\n|#\n<$+ part $>\n<$= ${a[1]} $b $j $e $>",
  part: "#|:perl\nprint 'é';\n|#\n",
  "d.json": '{\n"j": "é"}\n',
  "d.env": "e=é\n",
};

function utf16(text, little) {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), little);
  return new Uint8Array(view.buffer);
}

const crlf = (text) => text.replaceAll("\n", "\r\n");
const latin1 = (text) => text.replaceAll("é", "\udce9");

for (
  const [name, save, out = "b\néé 1 é é"] of [
    ["CRLF", crlf],
    ["a BOM", (text) => `\ufeff${text}`],
    ["UTF-16LE", (text) => utf16(`\ufeff${crlf(text)}`, true)],
    ["UTF-16BE", (text) => utf16(`\ufeff${text}`, false)],
    ["blanks at the ends of lines", (text) => text.replaceAll("\n", " \t\n")],
    ["no last line break", (text) => text.trimEnd()],
    ["Latin-1", latin1, latin1("b\néé 1 é é")],
  ]
) {
  scenario(`saved with ${name}`, {
    files: Object.fromEntries(Object.entries(FILES).map(([file, text]) => [file, save(text)])),
    run: "tpl --data d.json --data d.env t.sc",
    out,
    needs: ["perl"],
  });
}

for (const shell of ["python3", "ruby", "perl", "node", "typescript"]) {
  scenario(`${shell}: Latin-1 in code and data stays Latin-1`, {
    files: { "t.sc": latin1(`é<$= "é" $><$= ${shell === "perl" ? "$" : ""}e $>`), "d.env": latin1("e=é") },
    run: `tpl -s ${shell} --escape html --data d.env t.sc`,
    out: latin1("ééé"),
    needs: [shell],
  });
}

scenario("text keeps its line ends", { template: "a\r\n<$= 1 $>\r\nb\rc", out: "a\r\n1\r\nb\rc" });
scenario("broken UTF-16 is refused", { template: "\udcff\udcfea", err: /t\.sc: .*not valid UTF-16/, status: 1 });
scenario("lines that end in CR alone are not taken for one first line", {
  template: "#!tpl\ra\r",
  err: /end in CR alone/,
  status: 1,
});
