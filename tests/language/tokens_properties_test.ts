// Tags made of each language's real constructs, full of tpl's marks and the shell's keywords. The plain interpreter
// says what each must write.

import { assertEquals } from "@std/assert";
import { seeded } from "../support/random.ts";
import { inSandbox, test } from "../support/scenario.ts";

const WORDS = [
  "# a",
  " #",
  "// b",
  "/* c",
  "|> json",
  "done | sort",
  "esac",
  "each a in b; do",
  "PIPESTATUS",
  "end",
  "else",
  "<<E",
  "; fi",
  "if x; then",
  "import a from b",
  "switch",
  "case x in",
];

/** Each of these is an expression whose value is `text`, or has that text in it. `lines` has several lines. */
const shell = {
  values: (text, lines) => [
    `'${lines}'`,
    `"${lines}"`,
    `"$(printf %s '${text}' # ${text} )\n)"`,
    `"$(cat <<'E'\n${lines}\n  E\nE\n)"`,
    `"$(case done in (fi) ;; done) printf %s "${text}";; esac)"`,
    `"\${none:-${text}}"a#b`,
    `"\`printf %s '${text}'\`"`,
  ],
  comment: " #",
  print: (value) => `printf %s ${value}`,
  statements: (_, lines) => [
    `cat <<-E | cat\n\t${lines}\n\tE\n`,
    `for w in done fi; do case $w in done) echo a;; fi | esac) echo b;; esac; done | sort`,
    `set -- 1; for w do echo $w; done | { cat; }`,
    `f() { cat <<E; }\n${lines}\n E\nE\nf`,
  ],
};
const javascript = {
  values: (text, lines) => [
    `"${text}"`,
    `\`${lines}\``,
    `\`<\${\`${text}\${1 /* } */}\`}>\``,
    `/[/]${text.replaceAll("/", "\\/").replaceAll("*", "\\*")}\\//.source`,
    `8 / 2 / 2 + '${text}'`,
  ],
  comment: "//",
  print: (value) => `process.stdout.write(${value})`,
  statements: (text) => [`if (1) /"${text.replace(/[/*]/g, "\\$&")}/.test(""); /* ${text.replace("/*", "")}\n*/`],
};
const LANGUAGES = {
  dash: shell,
  bash: shell,
  python3: {
    values: (
      text,
      lines,
    ) => [`"${text}"`, `"""${lines}"""`, `r'''${lines}'''`, `f"{1:#x}{'a'}${text}"`, `("a" # ${text}\n"b")`],
    comment: "#",
    print: (value) => `print(${value}, end="")`,
    statements: (_, lines) => [`text = """${lines}:\n"""`],
  },
  ruby: {
    values: (text, lines) => [
      `'${lines}'`,
      `"#{"${text}"} ${lines}"`,
      `%q(${lines} ())`,
      `/${text.replaceAll("/", "\\/").replaceAll("*", "\\*")}/.source`,
      `?# + (4 /2).to_s`,
      `[<<~E].join(\n${lines}\nE\n).chomp`,
    ],
    comment: "#",
    print: (value) => `print(${value})`,
    statements: (_, lines) => [`\n=begin\n${lines}\n=end\n`],
  },
  perl: {
    values: (text, lines) => [
      `'${lines}'`,
      `qq{${lines} {}}`,
      `"a" =~ s#a#b#r . "${text}"`,
      `$#{[1, 2]} . q!${text}!`,
      `join("", <<'E', "."\n${lines}\nE\n)`,
    ],
    comment: "#",
    print: (value) => `print(${value});`,
    statements: (_, lines) => [`\n=pod\n\n${lines}\n\n=cut\n`],
  },
  node: javascript,
  typescript: javascript,
};

for (const [name, language] of Object.entries(LANGUAGES)) {
  const { pick, below } = seeded(name.length);
  const words = () => Array.from({ length: 3 }, () => pick(WORDS)).join(" ");
  let [template, program] = ["", ""];
  for (let count = 0; count < 60; count++) {
    const [text, lines] = [words(), `a ${words()}\n${words()}\n# Title`];
    const comment = below(2) ? `${pick(["", " "])}${language.comment} ${words()} '\n` : "";
    const value = pick(language.values(text, lines));
    const code = pick([language.print(value), ...language.statements(text, lines)]);
    const isValue = below(2) === 0;
    const hasLastLine = code.endsWith("\n");
    // With no blanks and no last line break, indent changes nothing.
    template += isValue ? `<$= ${value}${comment} |> indent 0 $>` : `<$ ${code}${hasLastLine ? "" : comment} $>`;
    program += `${isValue ? language.print(value) : code}\n${language === javascript ? ";" : ""}`;
  }
  const files = { "s/t.sc": template, program, region: `tpl:begin\n${template}\ntpl:output\ntpl:end\n` };
  test(
    `${name}: strings, comments and here-documents are never taken for code`,
    [name],
    () =>
      inSandbox(files, async ({ run }) => {
        const plain = await run(`${name.replace("typescript", "node")} program`);
        assertEquals([plain.status, plain.err], [0, ""]);
        assertEquals(await run(`tpl -s ${name} s/t.sc`), plain);
        assertEquals(await run(`tpl -s ${name} --strict --out-dir o s && cat o/t`), plain);
        const region = await run(`tpl -s ${name} --strict -i region && sed '1,/^tpl:output/d; $d' region`);
        assertEquals(region, { ...plain, out: `${plain.out}\n` });
      }),
  );
}
