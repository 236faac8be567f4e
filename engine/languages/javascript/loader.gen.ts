// Made from loader.js by: deno task embed
// deno-fmt-ignore-file

export const SECTIONS: readonly (readonly [name: string, code: string])[] = [
  ["always", "function (program, alias, check, process, require) {\nconst fs = require(\"node:fs\");\nconst Module = require(\"node:module\");\nconst code = fs.readFileSync(program, \"utf8\");\nconst main = new Module(alias);\nmain.filename = alias;\nmain.paths = Module._nodeModulePaths(alias.slice(0, alias.lastIndexOf(\"/\")) || \"/\");\nfunction report(text) {\nfs.writeSync(2, `${text}\\n`);\nprocess.exit(1);\n}\ntry {\nif (check) require(\"node:vm\").compileFunction(code, [], { filename: alias });\nelse main._compile(code, alias);\n} catch (error) {\nif (!(\"Deno\" in globalThis)) report(error.stack.replace(/\\n\\s+at .*/g, \"\"));\nimport(require(\"node:url\").pathToFileURL(program).href)\n.then(() => error, (better) => better)\n.then(({ message }) => report(message.replace(/\\n *\\d* \\|.*/g, \"\")));\n}\n}"],
];
