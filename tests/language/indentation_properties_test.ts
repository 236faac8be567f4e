// Seeded properties of indented includes and of toyaml, through the library and real interpreters.

import { assert, assertEquals } from "@std/assert";
import { renderFile } from "../../mod.ts";
import { dataName, LANGUAGES, ONE_OF_EACH } from "../support/languages.ts";
import { dataOf, seeded } from "../support/random.ts";
import { inSandbox, test, writeFiles } from "../support/scenario.ts";

/** Names that are free for a variable in every language, and that a command or a keyword has in one of them. */
const WORDS = "log set print printf echo cat write puts local fi done esac".split(" ");
const COMMENTS = ["echo log", "print(x)", "done", "end", "} else {", "if x; then", "x = 1", "it's ( {", "${port:?}"];

/** `flag` and `list` are data, `map.key` is false, and `own` is the template's variable. `say` writes P. */
const STATEMENTS = {
  dash: ({ flag, list, map, key, own }) => ({
    tests: [`if [ "$${flag}" = true ]; then`, `if [ "$${map}_${key}" = true ]; then`],
    loop: [`each ${own} in ${list}; do`, "done"],
    silent: [`${own}=$${flag}`, `if [ "$${flag}" = true ]; then ${own}=$${map}_${key}; fi`],
    say: ["printf P", `${own}=P; printf $${own}`, `if [ "$${flag}" = true ]; then printf P; fi`],
  }),
  python3: ({ flag, list, map, key, own }) => ({
    tests: [`if ${flag}:`, `if ${map}["${key}"]:`],
    loop: [`for ${own} in ${list}:`, "end"],
    silent: [`${own} = ${flag}`, `if ${flag}: ${own} = ${map}["${key}"]`],
    say: ['sys.stdout.write("P")', `${own} = "P"; sys.stdout.write(${own})`, `if ${flag}: sys.stdout.write("P")`],
  }),
  ruby: ({ flag, list, map, key, own }) => ({
    tests: [`if ${flag}`, `if ${map}["${key}"]`],
    loop: [`${list}.each do |${own}|`, "end"],
    silent: [`${own} = ${flag}`, `if ${flag} then ${own} = ${map}["${key}"] end`],
    say: ['$stdout << "P"', `${own} = "P"; $stdout << ${own}`, `$stdout << "P" if ${flag}`],
  }),
  perl: ({ flag, list, map, key, own }) => ({
    tests: [`if ($${flag}) {`, `if ($${map}{${key}}) {`],
    loop: [`for my $${own} (@${list}) {`, "}"],
    silent: [`my $${own} = $${flag};`, `if ($${flag}) { my $${own} = $${map}{${key}} }`],
    say: ['print "P";', `my $${own} = "P"; print $${own};`, `if ($${flag}) { print "P" }`],
  }),
  node: ({ flag, list, map, key, own }) => ({
    tests: [`if (${flag}) {`, `if (${map}.${key}) {`],
    loop: [`for (var ${own} of ${list}) {`, "}"],
    silent: [`var ${own} = ${flag};`, `if (${flag}) { var ${own} = ${map}.${key} }`],
    say: ['process.stdout.write("P");', `var ${own} = "P"; process.stdout.write(${own});`],
  }),
};

/** Random lines of an include, and what they write before the include's indentation is added. */
function linesOf(random, shell, names, comment, depth) {
  const says = STATEMENTS[shell.replace("typescript", "node")](names);
  const [, otherwise, endIf] = LANGUAGES[shell].condition;
  const tag = (code) => `<$ ${code}${comment()} $>`;
  const joined = (code) => `<$ ${code}${comment()} \\$>\n`;
  const inner = () => linesOf(random, shell, names, comment, depth - 1);
  const makers = [
    () => ["text\n", "text\n"],
    () => [`${tag(random.pick(says.silent))}\n`, "\n"],
    () => [`${tag(random.pick(says.silent))}after\n`, "after\n"],
    () => [`${tag(random.pick(says.say))}\n`, "P\n"],
    () => [`<$= ${LANGUAGES[shell].variable(names.value)}${comment()} $>\n`, "V\n"],
    () => [`${tag(says.tests[1])}never\n${joined(endIf)}`, ""],
    () => {
      const which = random.below(2);
      const [yes, no] = [inner(), inner()];
      return [tag(says.tests[which]) + yes[0] + joined(otherwise) + no[0] + joined(endIf), [yes, no][which][1]];
    },
    () => {
      const [body, written] = inner();
      return [joined(says.loop[0]) + body + joined(says.loop[1]), written.repeat(2)];
    },
  ];
  const parts = Array.from({ length: 1 + random.below(3) }, () => random.pick(makers.slice(0, depth > 0 ? 8 : 6))());
  return [0, 1].map((side) => parts.map((part) => part[side]).join(""));
}

for (const shell of ONE_OF_EACH) {
  test(
    `${shell}: names and comments change nothing in an indented include`,
    [shell],
    () =>
      inSandbox({}, async ({ work }) => {
        const sign = LANGUAGES[shell].comment.split(" ")[0];
        for (let round = 0; round < 8; round++) {
          const choosing = seeded(100 + round);
          const words = [...WORDS];
          const word = () => words.splice(choosing.below(words.length), 1)[0];
          const roles = ["flag", "list", "map", "key", "own", "value"];
          const variants = [
            [Object.fromEntries(roles.map((role) => [role, `my${role}`])), () => ""],
            [Object.fromEntries(roles.map((role) => [role, word()])), () => ` ${sign} ${choosing.pick(COMMENTS)}`],
          ];
          for (const [names, comment] of variants) {
            const random = seeded(round);
            const parts = Array.from({ length: 8 }, () => linesOf(random, shell, names, comment, 2));
            writeFiles(work, {
              ...Object.fromEntries(parts.map(([text], index) => [`p${index}`, text])),
              "t.sc": parts.map((_, index) => `top:\n  <$+ p${index} $>\n`).join("") + "end\n",
            });
            const { flag, list, map, key, value } = names;
            const vars = { [flag]: true, [list]: [1, 2], [map]: { [key]: false }, [value]: "V" };
            const onWarning = (warning) => assert(false, `${warning}`);
            assertEquals(
              await renderFile(`${work}/t.sc`, { shell, vars, strict: true, onWarning }),
              parts.map(([, written]) => `top:\n${written.replace(/^(?=.)/gm, "  ")}`).join("") + "end\n",
            );
          }
        }
      }),
  );
}

const READ_YAML = "import json, sys, yaml; json.dump(yaml.safe_load(open('out', encoding='utf-8')), sys.stdout)";

/** Perl has no booleans. */
function withoutBooleans(data) {
  return JSON.parse(JSON.stringify(data), (_, item) => typeof item === "boolean" ? `${item}` : item);
}

for (const shell of ONE_OF_EACH) {
  test(
    `${shell}: toyaml after any blanks and dashes reads back as intended`,
    [shell, "PyYAML"],
    () =>
      inSandbox({}, async ({ run, work }) => {
        const random = seeded(5);
        const [never, otherwise, endIf] = LANGUAGES[shell].condition.map((code) => `<$ ${code} $>`);
        const blanks = (least) => " ".repeat(least + random.below(4));
        const [data, wanted, files] = [{}, {}, { "t.sc": "" }];
        for (let index = 0; index < 60; index++) {
          const name = `d${index}`;
          wanted[name] = data[name] = withoutBooleans([dataOf(random, 3), { a: 1, b: [2, 3] }][random.below(2)]);
          const filter = random.pick(["", "", " |> indent", ` |> indent ${random.below(9)}`]);
          let line = `<$= ${dataName(shell, name)} |> toyaml${filter} $>`;
          // From the value outwards: dashes, an include around it, and so on.
          for (let level = random.below(4); level > 0; level--) {
            const file = `${name}_${level}`;
            const step = random.pick(["dash", "dash", "dash in a branch", "include"]);
            if (step === "include") {
              files[file] = `${blanks(0)}${line}\n`;
              line = `<$+ ${file} $>`;
            } else if (!line.startsWith("<$+")) {
              const dash = `-${blanks(1)}`;
              line = (step === "dash" ? dash : `${never}${blanks(0)}${otherwise}${dash}${endIf}`) + line;
              wanted[name] = [wanted[name]];
            }
          }
          files["t.sc"] += `${name}:\n${blanks(1)}${line}\n`;
        }
        writeFiles(work, { ...files, "v.json": JSON.stringify(data) });
        const result = await run(`tpl -s ${shell} --data v.json -o out t.sc && python3 -c "${READ_YAML}"`);
        assertEquals([result.status, result.err], [0, ""]);
        assertEquals(JSON.parse(result.out), wanted);
      }),
  );
}
