// Compiles a program as if it lay in the template's folder, under the name `alias`, so that `import()` and `require`
// start from there. With `check`, it is not run.

//: always
export default function (program, alias, check, process, require) {
  const fs = require("node:fs");
  const Module = require("node:module");
  const code = fs.readFileSync(program, "utf8");
  const main = new Module(alias);
  main.filename = alias;
  main.paths = Module._nodeModulePaths(alias.slice(0, alias.lastIndexOf("/")) || "/");

  function report(text) {
    fs.writeSync(2, `${text}\n`);
    process.exit(1);
  }

  try {
    if (check) require("node:vm").compileFunction(code, [], { filename: alias });
    else main._compile(code, alias);
  } catch (error) {
    if (!("Deno" in globalThis)) report(error.stack.replace(/\n\s+at .*/g, ""));
    // Deno gives the line only when it parses the file itself.
    import(require("node:url").pathToFileURL(program).href)
      .then(() => error, (better) => better)
      .then(({ message }) => report(message.replace(/\n *\d* \|.*/g, "")));
  }
}
