/** Tags in JavaScript, under node or deno. */

import { isIdentifier, literal, type Notation } from "../data/value.ts";
import { basename, dirname } from "../paths.ts";
import { errorAt } from "../syntax/source.ts";
import { escapingOf, pairsOf, patternOf } from "./escapes.ts";
import { blockArguments, DATA_FILE, FAILURES_FILE, ownCode, setupOf, whereIs } from "./common.ts";
import type { Context, Generator, Language, Loader } from "./language.ts";
import { unicodeCode, unicodeString } from "./strings.ts";

const NOTATION: Notation = {
  null: "null",
  true: "true",
  false: "false",
  string: unicodeString,
  // A plain `__proto__` key would set the object's prototype.
  key: (text) => text === "__proto__" ? '["__proto__"]' : unicodeString(text),
  number: (text) => /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? `${text}n` : text,
  pair: ":",
};
const KEYWORDS = new Set(
  ("arguments await break case catch class const continue debugger default delete do else enum eval export extends " +
    "false finally for function if implements import in instanceof interface let new null package private protected " +
    "public return static super switch this throw true try typeof undefined var void while with yield").split(" "),
);
/** Code that may reach standard output by itself. Then nothing is buffered past the next code. */
const WRITES_PAST = /\b(?:console|stdout|import|require|Deno|getBuiltinModule|globalThis|eval)\b/;
const OPENS_SWITCH = /\bswitch\s*\([^{}]*\)\s*\{$/;
const OPAQUE = /(["'`])(?:\\[^]|(?!\1)[^\\])*\1|\/\/.*|\/\*[^]*?\*\//g;
const IMPORT_STATEMENT = /^\s*import\s+[\w{*][^;()]*\bfrom\s*["']/;

/**
 * No thread can flush for a busy program. So the first writes go out at once, and only a long output is buffered.
 * Short ASCII is copied into the buffer by hand, which is faster than joining strings.
 * `process.stdout` is replaced because node's own writes to a pipe later, out of order with the text.
 */
const PROLOGUE = String.raw`
(async () => {
let _tpl_fresh = false;
const _tpl_start = async (setup, buffered, pattern, table, byByte, quote) => {
  const load = (name) => typeof require === "function" ? require(name) : import(name);
  const fs = await load("node:fs"), { Buffer } = await load("node:buffer"), args = process.argv.slice(2);
  let folder = setup.folder, status = 0, used = 0, eager = 1000, scheduled = false;
  const encode = (text) => !/[\udc80-\udcff]/u.test(text) ? Buffer.from(text) : Buffer.concat(
    text.split(/([\udc80-\udcff])/u).map((part, odd) => Buffer.from(part, odd % 2 ? "latin1" : "utf8")));
  const fail = (code, where, message) => {
    status ||= code;
    fs.writeSync(2, "tpl: " + (where && where + ": ") + message + "\n");
    if (folder) fs.appendFileSync(folder + "/${FAILURES_FILE}", code + " " + where + "\n");
  };
  const put = (bytes) => {
    for (let at = 0; at < bytes.length;) {
      try { at += fs.writeSync(1, bytes, at, bytes.length - at); } catch (error) {
        const reason = (error.code ?? "") + " " + error.message;
        if (/EAGAIN|temporarily/.test(reason)) { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1); continue; }
        if (/EPIPE|Broken pipe/.test(reason)) process.exit(141);
        fail(1, "", "cannot write the output: " + error.message);
        process.exit(1);
      }
    }
  };
  const pending = Buffer.allocUnsafe(65536);
  const flush = () => { const count = used; used = 0; if (count) put(pending.subarray(0, count)); };
  const add = (bytes) => {
    if (used + bytes.length > 65000) { flush(); put(bytes); } else used += bytes.copy(pending, used);
  };
  const text = (part) => {
    let copied = 0;
    if (part.length < 256) {
      const start = used;
      for (let code; copied < part.length && (code = part.charCodeAt(copied)) < 128; copied++) pending[start + copied] = code;
      used = start + copied;
    }
    if (copied < part.length) add(encode(part.slice(copied)));
    if (used > 65000 || (eager > 0 && eager--)) flush();
    else if (!scheduled) { scheduled = true; queueMicrotask(() => { scheduled = false; flush(); }); }
  };
  const string = (value, where) => {
    if (value != null) return typeof value === "number" ? "" + value : String(value);
    if (where) { flush(); fail(1, where, "this value is " + value + " (--strict)"); process.exit(1); }
    return "";
  };
  const raw = (value, where) => text(typeof value === "string" ? value : string(value, where));
  const replace = (char) => table[char];
  const escaped = (value, where) => {
    const part = string(value, where);
    text(quote + (byByte ? encode(part).toString("latin1") : part).replace(pattern, replace) + quote);
  };
  const copy = (name) => {
    flush();
    const file = fs.openSync(folder + "/" + name), buffer = Buffer.allocUnsafe(262144);
    for (let count; count = fs.readSync(file, buffer);) put(buffer.subarray(0, count));
    fs.closeSync(file);
  };
  const [children, os] = setup.blocks || Object.keys(setup.files).length ? [await load("node:child_process"), await load("node:os")] : [];
  const block = (where, message, name, words, takesArgs) => {
    flush();
    const [program, ...rest] = words.map((word) => word.split("{}").join(folder + "/" + name));
    const end = children.spawnSync(program, takesArgs ? [...rest, ...args] : rest, { stdio: "inherit" });
    const code = end.error ? 127 : end.signal ? 128 + os.constants.signals[end.signal] : end.status;
    if (code === 141 && fs.fstatSync(1).isFIFO()) process.exit(code);
    if (code) fail(code, where, message + " " + code);
    if (code && setup.strict) process.exit(code);
  };
  const stalled = () => { flush(); fail(1, "", "an await in the template never ends"); process.exit(1); };
  process.on("beforeExit", stalled);
  const finish = () => { process.off("beforeExit", stalled); flush(); if (status) process.exitCode ||= status; };
  const crash = (error) => {
    flush();
    const lines = String(error?.stack ?? "Uncaught " + JSON.stringify(error)).split("\n");
    const foreign = /^\s+at (?!.*\/)|^\s+at .*\b(node|ext):/;
    fs.writeSync(2, lines.filter((line) => !foreign.test(line) && !own.test(line)).join("\n") + "\n");
    process.exit(1);
  };
  const own = /^\s+at (async )?(Object\.)?(string|raw|escaped|_tpl_\w+) /;

  process.on("exit", flush);
  if (Object.keys(setup.files).length) {
    folder = fs.realpathSync(fs.mkdtempSync(os.tmpdir() + "/tpl-"));
    process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
    for (const [name, text] of Object.entries(setup.files)) fs.writeFileSync(folder + "/" + name, encode(text));
    if ("${DATA_FILE}" in setup.files) process.env.TPL_DATA = folder + "/${DATA_FILE}";
  }
  for (const [name, value] of Object.entries(setup.defaults)) process.env[name] ??= value;
  Object.assign(process.env, setup.exports);
  if (setup.template) process.argv[1] = setup.template;
  if (!buffered) {
    const { Writable } = await load("node:stream");
    const stdout = new Writable({ write(chunk, _, done) { put(chunk); done(); } });
    Object.defineProperty(process, "stdout", { value: Object.assign(stdout, { fd: 1 }), configurable: true });
  }
  return [text, raw, pattern ? escaped : raw, copy, block, flush, finish, crash];
};
const [_tpl_text, _tpl_raw, _tpl_escaped, _tpl_copy, _tpl_block, _tpl_flush, _tpl_finish, _tpl_crash] = await _tpl_start`;

export const javascript: Language = {
  extension: "cjs",
  flag: (name) => ({ set: `${name} = true;`, clear: `${name} = false;`, open: `if (${name}) {`, close: "}" }),
  start,
  loader,
};

function start(context: Context): Generator {
  const { out, template, prefix, variables } = context;
  const escaping = escapingOf(template.escape);
  const table = escaping &&
    `/${patternOf(escaping)}/g, {${
      pairsOf(escaping, unicodeString).map((pair) => pair.join(":"))
    }}, ${escaping.bytes}, "${escaping.quote}"`;
  const buffered = !context.mentions(WRITES_PAST);
  const setup = literal(setupOf(context), NOTATION);
  out.raw(`${ownCode(context, PROLOGUE)}(${setup}, ${buffered}, ${table});`);
  // The variables have a scope of their own: they hide nothing from the prologue, and a tag may declare them anew.
  out.raw("{");
  for (const [name, data] of variables) {
    if (isIdentifier(name) && !KEYWORDS.has(name)) out.raw(`let ${name} = ${literal(data, NOTATION)};`);
  }
  out.raw(`(async () => {`);

  let previous = "";
  let gathered = false;
  function flush(): void {
    if (gathered && !buffered) out.raw(`${prefix}flush();`);
    gathered = false;
  }
  return {
    allowsText: (next) =>
      !OPENS_SWITCH.test(previous) && !(next?.kind === "code" && /^\s*(else|catch|finally)\b/.test(next.code)),
    text(text, place): void {
      out.statement(`${prefix}text(${unicodeString(text)});`, place);
      gathered = true;
    },
    copy: (file, place) => out.statement(`${prefix}copy("${file}");`, place),
    block: (node, call) => out.statement(`${prefix}block(${blockArguments(node, call, NOTATION)});`, node),
    code(node): void {
      if (IMPORT_STATEMENT.test(node.code)) {
        throw errorAt(node, "an import statement cannot stand in a tag", {
          hint: 'write: const name = await import("…")',
        });
      }
      // An `if` with no braces takes one statement only.
      gathered &&= !/^\s*else\b/.test(node.code);
      flush();
      // Without a semicolon, such a tag would go on with the expression that ends the tag before it.
      if (/^\s*[([`]/.test(node.code) && /[\w\])}]$/.test(previous)) out.raw(";");
      out.code(unicodeCode(node.code), node, node.codeLine);
      previous = node.code.replace(OPAQUE, (_, quote?: string) => quote ? "q" : "").trim().slice(-1000) || previous;
    },
    value(node): void {
      if (/[(`]|\b(?:await|new|yield)\b/.test(node.code)) flush();
      gathered = true;
      out.statement(`${prefix}${node.raw ? "raw" : "escaped"}((`, node);
      out.code(unicodeCode(node.code).replace(/;\s*$/, ""), node);
      out.raw(template.strict ? `), ${unicodeString(whereIs(node))});` : "));");
    },
    finish: () => out.raw(`})().then(${prefix}finish, ${prefix}crash); } })();`),
  };
}

/** Compiles the program as if it lay in the template's folder, so that `import()` and `require` start from there. */
function loader(program: string, folder: string, check: boolean): Loader {
  const alias = `${folder}/${basename(dirname(program))}.cjs`;
  const code = `const [program, alias] = ${JSON.stringify([program, alias])};
const fs = require("node:fs"), Module = require("node:module"), code = fs.readFileSync(program, "utf8");
const main = new Module(alias);
main.filename = alias;
main.paths = Module._nodeModulePaths(${JSON.stringify(folder)});
try {
  ${check ? 'require("node:vm").compileFunction(code, [], { filename: alias })' : "main._compile(code, alias)"};
} catch (error) {
  const report = (text) => { fs.writeSync(2, text + "\\n"); process.exit(1); };
  if (typeof Deno === "undefined") report(error.stack.replace(/\\n\\s+at .*/g, ""));
  // Deno gives the line only when it parses the file itself.
  import(require("node:url").pathToFileURL(program).href).then(() => error, (better) => better)
    .then(({ message }) => report(message.replace(/\\n *\\d* \\|.*/g, "")));
}
`;
  return { code, alias };
}
