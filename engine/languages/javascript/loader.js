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

  /** Deno does not say where V8 has stopped. That is the first line at which the code so far has the same fault. */
  function lineOf({ message }) {
    const lines = code.split("\n");
    let [low, high] = [1, lines.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (faultIn(lines.slice(0, middle).join("\n"))?.message === message) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  function faultIn(source) {
    try {
      (0, eval)(`throw 0; ${source}`);
    } catch (error) {
      return error || undefined;
    }
  }

  try {
    if (check) require("node:vm").compileFunction(code, [], { filename: alias });
    else main._compile(code, alias);
  } catch (error) {
    if (!("Deno" in globalThis)) report(error.stack.replace(/\n\s+at .*/g, ""));
    const fault = faultIn(code) ?? error;
    report(`${alias}:${lineOf(fault)}: ${fault}`);
  }
}
