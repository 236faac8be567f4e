import { assert, assertEquals } from "@std/assert";
import { seeded } from "../support/random.ts";
import { inSandbox, scenario, test, writeFiles } from "../support/scenario.ts";

const SOURCES = { "s/a.sc": "a\n", "s/d/e/b.sc": "b\n" };
const BUILD = "tpl --prune list --out-dir o s";
/** The SHA-256 hashes of "a\n" and "b\n". */
const A = "87428fc522803d31065e7bce3cf03fe475096631e5e07bbd7a0fde60c4cf25c7";
const B = "0263829989b6fd954f72baaf2fc64bc2e2f01d692d4de72986ea808f6e99813f";
const headerFor = (folder) => `# tpl --prune wrote this list of its outputs in the folder "${folder}"\n`;
const LEAVE = "  remove it yourself if you do not want it\n";

scenario("--prune removes a stale output with its empty folders, and nothing else", {
  files: SOURCES,
  run: `${BUILD}; cat list; mkdir o/empty; echo >o/mine; rm -r s/d; ${BUILD}; ls o; cat list`,
  out: `${headerFor("o")}${A}  a\n${B}  d/e/b\na\nempty\nmine\n${headerFor("o")}${A}  a\n`,
});
scenario("a stored list is read, with escapes, the binary mark, CRLF and an empty line", {
  files: {
    "s/.keep": "",
    "o/x\\y\nz\r": "a\n",
    "o/b": "b\n",
    list: `\\${A}  x\\\\y\\nz\\r\n${B.toUpperCase()} *b\r\n\n${A}  .keep\n`,
  },
  run: `${BUILD} && ls -A o`,
  out: ".keep\n",
});
scenario("an edited output stays, with one warning", {
  files: SOURCES,
  run: `${BUILD}; echo edit >o/a; rm s/a.sc; ${BUILD}; ${BUILD}; cat o/a`,
  out: "edit\n",
  err: `tpl: o/a: it is no longer built, but it has been changed, so --prune leaves it\n${LEAVE}`,
});
scenario("nothing is removed until a build has no failure", {
  files: SOURCES,
  run:
    `${BUILD}; rm s/a.sc; mkdir s/new; echo '<$ exit 3 $>' >s/new/bad.sc; ${BUILD}; ls o; rm -r s/new; ${BUILD}; ls o`,
  out: "a\nd\nd\n",
  err: "tpl: s/new/bad.sc: the template ended with status 3, so o/new/bad is not written\n",
});
scenario("a source folder that is missing removes nothing", {
  files: SOURCES,
  run: `${BUILD}; mv s away; ${BUILD}; ls o`,
  out: "a\nd\n",
  err: "tpl: s: cannot read it: no such file or directory\n",
});
scenario("--check reports a stale output, and changes nothing", {
  files: SOURCES,
  run: `${BUILD}; tpl --check --prune list --out-dir o s; echo $?; rm s/a.sc; cp list before
    tpl --check --prune list --out-dir o s; echo $?; cmp list before; cat o/a`,
  out: "0\nFile o/a is no longer built, and would be removed\n1\na\n",
});
scenario("a list cannot lead out of the output folder, or to an input", {
  files: { "home/s/a.sc": "a\n", "home/d.env": "", "far/x": "a\n", "far/y": "a\n" },
  run:
    `cd home; ln -s ../far link; ln -s ../far/y y; sha256sum ../far/x "$(cd ..; pwd)/far/x" link/x y s/a.sc d.env >list
    echo "${A}  a" >>list
    tpl --data d.env --prune list --out-dir . s 2>../err; ls . s ../far | xargs; cat list; grep -c 'not a plain path' ../err
    grep symlink ../err`,
  out: `.: a d.env link list s y ../far: x y s: a.sc\n${headerFor(".")}${A}  a\n2\n` +
    "tpl: link/x: it is no longer built, but --prune does not follow or remove a symlink\n" +
    "tpl: y: it is no longer built, but --prune does not follow or remove a symlink\n",
});
scenario("a file that is a current output under another name stays", {
  files: SOURCES,
  run: `${BUILD}; mv s/a.sc s/c.sc; ln -s a o/c; ${BUILD}; cat o/c`,
  out: "a\n",
});
scenario("a hard link to a source was not written by tpl, so it stays", {
  files: { "s/a": "a\n", "s/b": "b\n" },
  run: `mkdir o; ln s/a o/a; ${BUILD}; rm s/a; ${BUILD}; cat o/a o/b; sed 1d list | cut -c 67-`,
  out: "a\nb\nb\n",
});
scenario("a list in another format, or with another use, is refused before anything runs", {
  files: { ...SOURCES, notes: "my notes\n", "d.env": "" },
  run: `for list in notes s d.env o/a; do tpl --data d.env --prune $list --out-dir o s; echo $?; done; cat notes; ls
    tpl --prune list s/a.sc`,
  out: "1\n1\n1\n1\nmy notes\nd.env\nnotes\ns\n",
  status: 2,
  err: "tpl: notes:1: this is not a list that --prune has written\n" +
    "  give --prune the name of a new file, which tpl will keep in the format of sha256sum\n" +
    "tpl: s: the list of --prune must be a regular file\n" +
    "tpl: d.env: will not write over d.env, which is an input\n" +
    "tpl: o/a: it cannot be both an output and the list of --prune\n" +
    "tpl: --prune needs -o FILE or --out-dir DIR\n",
});
scenario("a list among the sources is not copied, and its folder is made", {
  files: SOURCES,
  run: "for n in 1 2; do tpl --prune s/state/list --out-dir o s; done; ls o s/state | xargs",
  out: "o: a d s/state: list\n",
});
scenario("with -o, paths start at the folder before the first placeholder", {
  template: "<$= $r $>\n",
  run: `tpl --set 'l[0]=a' --set 'l[1]=b' --each r=l --prune list -o 'o/x-{r}/f' t.sc; cat list
    echo 'l: []' >none.yaml; tpl --data none.yaml --each r=l --prune list -o 'o/x-{r}/f' t.sc; find o; cat list`,
  out: `${headerFor("o")}${A}  x-a/f\n${B}  x-b/f\no\n${headerFor("o")}`,
});
scenario("one file that is omitted is removed", {
  template: "#!tpl --omit-empty\n<$ tpl_has on || exit 0 $>a\n",
  run: "tpl -D on=1 --prune list -o o t.sc; cat o; tpl --prune list -o o t.sc; ls",
  out: "a\nlist\nt.sc\n",
});
scenario("--watch prunes as it goes, but not while a page fails", {
  files: { ...SOURCES, "s/c.sc": "c" },
  run: `tpl --watch --omit-empty --prune list --out-dir o s 2>err & p=$!; await '[ -s list ]'
    echo '<$ exit $>' >s/a.sc; await '[ ! -e o/a ]'
    echo '<$ exit 3 $>' | save s/c.sc; await '[ -s err ]'; rm -r s/d; echo n >s/n; await 'grep -q " n" list'; ls o
    echo a | save s/c.sc; await '[ ! -e o/d ]'; kill $p; wait $p; sed 1d list | cut -c 67-`,
  out: "c\nd\nn\nc\nn\n",
});
scenario("a list for another folder removes nothing, and starts anew", {
  files: { "one/a": "a\n", "s/b": "b\n", "o/a": "a\n" },
  run: `tpl --prune list --out-dir other one; ${BUILD}; ${BUILD}; ls o; cat list`,
  out: `a\nb\n${headerFor("o")}${B}  b\n`,
  err: "tpl: list: it lists the outputs in other, not in o, so --prune removes nothing and starts it anew\n" +
    "  give each output folder a list of its own\n",
});
scenario("a checkout with its list can move, and be built from another folder or through a symlink", {
  files: { "one/s/a": "a\n", "one/s/b": "b\n" },
  run:
    `(cd one; ${BUILD}); mv one two; ln -s two/o link; rm two/s/a; tpl --prune two/list --out-dir link two/s; ls two/o`,
  out: "b\n",
});
scenario("the user's own checksums are left as they are", {
  files: { ...SOURCES, "o/mine": "a\n", list: `${A}  mine\n` },
  run: `${BUILD}; ls o; cat list`,
  out: `a\nd\nmine\n${A}  mine\n`,
  err: /^tpl: list: it lists no output of this build and may be a file of yours/,
});
scenario("an empty export removes nothing, and a table with only its header removes all", {
  files: { "r.csv": "id\n1\n", "t.sc": "x" },
  run: `build() { tpl --data "r=$1" --each r=r --prune list -o 'o/{r.id}' t.sc; ls o; }
    build r.csv; build - </dev/null; : >r.csv; build r.csv; echo id >r.csv; build r.csv`,
  out: "1\n1\n1\n",
  err: /^tpl: <stdin>: it is empty, so --prune removes nothing\n.*\ntpl: r\.csv: it is empty.*\n.*\n$/,
});
scenario("an output that is omitted because a command has failed stays", {
  files: { "s/a.sc": "#!tpl --omit-empty\n<$ cat note | sort $>", note: "good\n" },
  run: `${BUILD}; rm note; ${BUILD}; cat o/a; : >note; ${BUILD}; ls o`,
  out: "good\n",
  err: /tpl: s\/a\.sc:2: this tag ended with status 1 and the output is empty, so --prune leaves o\/a\n/,
});
scenario("one of tpl's options is not taken for a value, unless it is attached", {
  files: SOURCES,
  run: "tpl --out-dir o --prune --check s; echo $?; ls; tpl --out-dir o --prune=--check s; ls",
  out: "2\ns\n--check\no\ns\n",
  err: "tpl: --prune needs a value: LIST\n  if --check is the value, write --prune=--check\n",
});

/** Each file's text, and each folder, by its path. */
function treeOf(folder, prefix = "") {
  const tree = {};
  for (const { name, isDirectory } of Deno.readDirSync(folder)) {
    if (isDirectory) {
      Object.assign(tree, { [`${prefix}${name}/`]: "" }, treeOf(`${folder}/${name}`, `${prefix}${name}/`));
    } else tree[prefix + name] = Deno.readTextFileSync(`${folder}/${name}`);
  }
  return tree;
}

function withFolders(files) {
  const folders = Object.keys(files).flatMap((path) =>
    [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1))
  );
  return { ...Object.fromEntries(folders.map((folder) => [folder, ""])), ...files };
}

const FOLDERS = ["", "", "d/", "d/e f/", "back\\slash/", "line\nbreak/"];
const NAMES = ["a", "b c", " lead", "x\\n", "x\ny", "cr\r", "*star", "-", "é"];

for (const seed of [1, 2, 3]) {
  test(
    `after each good build, the folder is a fresh build plus the user's files (seed ${seed})`,
    [],
    () =>
      inSandbox({ "s/_keep": "", "o/mine": "mine" }, async ({ run, work }) => {
        const { below, pick } = seeded(seed);
        /** Each page's text, or nothing for a draft. */
        const pages = new Map();
        /** The user's files. One is tpl's again once a build writes over it. */
        const theirs = { mine: "mine" };
        const anyPath = () => pick(FOLDERS) + pick(NAMES);
        const remove = (path) => pages.delete(path) && Deno.removeSync(`${work}/s/${path}.sc`);
        const put = (path, text) => {
          pages.set(path, text);
          writeFiles(work, { [`s/${path}.sc`]: text ?? "<$ exit $>draft" });
        };

        for (let round = 0; round < 14; round++) {
          for (let step = 0; step < 3; step++) {
            const some = pick([...pages.keys()]);
            const change = some === undefined ? "add" : pick(["add", "add", "rename", "delete", "draft", "edit"]);
            const text = pages.get(some);
            if (change === "add") put(anyPath(), `text ${round}.${step}`);
            if (change === "draft") put(some, undefined);
            if (change === "delete" || change === "rename") remove(some);
            if (change === "rename") put(anyPath(), text);
            if (change === "edit") {
              const path = pick(Object.keys(treeOf(`${work}/o`)).filter((path) => !path.endsWith("/")));
              theirs[path] = `edit ${round}.${step}`;
              writeFiles(work, { [`o/${path}`]: theirs[path] });
            }
          }

          const fails = below(4) === 0;
          if (fails) writeFiles(work, { "s/broken/page.sc": "x<$ exit 3 $>" });
          const before = treeOf(`${work}/o`);
          const { status, err } = await run(`tpl -q -j ${1 + below(3)} --omit-empty --prune list --out-dir o s`);
          const after = treeOf(`${work}/o`);
          const built = Object.fromEntries(pages.entries().filter(([, text]) => text !== undefined));
          for (const path of Object.keys(built)) delete theirs[path];
          if (fails) {
            Deno.removeSync(`${work}/s/broken`, { recursive: true });
            assertEquals(status, 1);
            assert(err.includes("ended with status 3"), err);
            assertEquals(after, withFolders({ ...before, ...built }));
            continue;
          }
          assertEquals([status, err], [0, ""]);
          assertEquals(after, withFolders({ ...theirs, ...built }));
          const checked = await run(
            "cd o; ! grep -qv '^#' ../list || sha256sum --quiet --strict -c ../list; grep -cv '^#' ../list",
          );
          assertEquals([checked.err, Number(checked.out)], ["", Object.keys(built).length]);
        }
      }),
  );
}

for (const seed of [4, 5]) {
  const files = { "s/_keep": "", "x/_keep": "", "y/_keep": "", "deep/er/_keep": "" };
  test(
    `whatever list, folder, working directory and symlink, only a build's own files go (seed ${seed})`,
    [],
    () =>
      inSandbox(files, async ({ run, work }) => {
        const { below, pick } = seeded(seed);
        const names = ["a", "b", "c", "d", "e"];
        // Every file has the text of its name, so a hash cannot tell the user's from tpl's.
        const made = new Set();
        const present = () => ["x", "y"].flatMap((folder) => Object.keys(treeOf(`${work}/${folder}`, `${folder}/`)));
        let removals = 0;
        for (let round = 0; round < 30; round++) {
          const [folder, list, cwd] = [pick(["x", "x", "y"]), pick(["one", "one", "deep/two"]), pick([".", "deep/er"])];
          const mine = `${pick(["x", "y"])}/${pick(names)}`;
          if (!present().includes(mine)) writeFiles(work, { [mine]: mine.slice(2) });
          const built = names.filter(() => below(2));
          const before = present();
          const up = cwd === "." ? "" : "../../";
          // The first release wrote a list without its first line. Such a list is this folder's, if it is used at all.
          const isOld = below(4) === 0;
          const { status } = await run(
            `rm -f s/? link; ln -s ${folder} link; for n in ${built.join(" ")}; do printf $n >s/$n; done
          ${isOld ? `! grep -qs '"\\(../\\)*${folder}"' ${list} || { sed 1d ${list} >old; mv old ${list}.old; }` : ""}
          cd ${cwd}; list=${up}${list}; [ ! -e $list.old ] || list=$list.old
          tpl -q --prune $list --out-dir ${up}${pick([folder, "link"])} ${up}s && rm -f ${up}${list}.old`,
          );
          assertEquals(status, 0);
          for (const path of before.filter((path) => !present().includes(path))) {
            assert(made.delete(path) && path.startsWith(folder), `round ${round} has removed ${path}`);
            removals++;
          }
          for (const name of built) made.add(`${folder}/${name}`);
        }
        assert(removals > 5);
      }),
  );
}
