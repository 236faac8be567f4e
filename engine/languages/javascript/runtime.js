// The host of JavaScript tags under node and Deno: it writes, exits and starts processes. A line "//: NAME" starts a
// section, and a program holds only those that it needs. `load` gives a built-in module, and `formatter` is format.js.

//: always
export default async function (setup, process, load, formatter) {
  const fs = await load("node:fs");
  const children = await load("node:child_process");
  const { Buffer } = await load("node:buffer");
  const { Writable } = await load("node:stream");
  const { writeSync } = fs;
  /** What the generated code calls, and the numbers that it keeps. */
  const runtime = { ...formatter(setup, { halt, misfit }), text, copy, finish, crash };
  const warned = new Set();
  let firstFailure = 0;

  // No thread can flush for a busy program. So the first writes go out at once, and only a long output is buffered,
  // until something happens that could write past the buffer. Deno has many ways to do that which cannot be watched.
  let eagerWrites = "Deno" in globalThis ? Infinity : 1000;
  const pending = Buffer.allocUnsafe(65536);
  const FULL = 65000;
  let used = 0;
  let scheduled = false;

  /** A lone surrogate from U+DC80 on stands for a byte that is not UTF-8. */
  function encode(part) {
    if (!/[\udc80-\udcff]/u.test(part)) return Buffer.from(part);
    const pieces = part.split(/([\udc80-\udcff])/u);
    return Buffer.concat(pieces.map((piece, index) => Buffer.from(piece, index % 2 ? "latin1" : "utf8")));
  }

  function report(status, where, message) {
    firstFailure ||= status;
    writeSync(2, encode(`tpl: ${where && `${where}: `}${message}\n`));
    if (setup.folder) fs.appendFileSync(`${setup.folder}/failures`, `${status} ${where}\n`);
  }

  function halt(where, message) {
    flush();
    report(1, where, message);
    process.exit(1);
  }

  /** Without --strict, the value is written with a warning. */
  function misfit(where, reason, hint) {
    if (setup.strict) halt(where, `${reason} (--strict)\n  ${hint}`);
    if (warned.has(where)) return;
    warned.add(where);
    if (setup.folder) fs.appendFileSync(`${setup.folder}/warnings`, encode(`${where}\t${reason}\t${hint}\n`));
    else writeSync(2, encode(`tpl: ${where}: ${reason}\n  ${hint}\n`));
  }

  function put(bytes) {
    for (let at = 0; at < bytes.length;) {
      try {
        at += writeSync(1, bytes, at, bytes.length - at);
      } catch (error) {
        const reason = `${error.code} ${error.message}`;
        if (/EPIPE|Broken pipe/.test(reason)) process.exit(141);
        if (!/EAGAIN|temporarily/.test(reason)) halt("", `cannot write the output: ${error.message}`);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  function flush() {
    const count = used;
    used = 0;
    if (count > 0) put(pending.subarray(0, count));
  }

  function unbuffer() {
    eagerWrites = Infinity;
    flush();
  }

  function add(bytes) {
    if (used + bytes.length <= FULL) return void (used += bytes.copy(pending, used));
    flush();
    put(bytes);
  }

  function written() {
    if (used > FULL || (eagerWrites > 0 && eagerWrites--)) return flush();
    if (scheduled) return;
    scheduled = true;
    queueMicrotask(() => {
      scheduled = false;
      flush();
    });
  }

  /** Short ASCII is copied by hand, which is faster than joining strings. */
  function text(part) {
    let copied = 0;
    if (part.length < 256) {
      const start = used;
      for (let code; copied < part.length && (code = part.charCodeAt(copied)) < 128; copied++) {
        pending[start + copied] = code;
      }
      used = start + copied;
    }
    if (copied < part.length) add(encode(part.slice(copied)));
    written();
  }

  function copy(name) {
    flush();
    const file = fs.openSync(`${setup.folder}/${name}`);
    const buffer = Buffer.allocUnsafe(262144);
    for (let count; (count = fs.readSync(file, buffer)) > 0;) put(buffer.subarray(0, count));
    fs.closeSync(file);
  }

  function stalled() {
    halt("", "an await in the template never ends");
  }

  function finish() {
    process.off("beforeExit", stalled);
    flush();
  }

  function crash(error) {
    flush();
    const lines = String(error?.stack ?? `Uncaught ${JSON.stringify(error)}`).split("\n");
    const foreign = /^\s+at (?!.*\/)|^\s+at .*\b(node|ext):/;
    writeSync(2, `${lines.filter((line) => !foreign.test(line)).join("\n")}\n`);
    process.exit(1);
  }

  /** Calls `action` before each of these methods. */
  function before(owner, names, action) {
    for (const name of names.split(" ").filter((name) => owner[name])) {
      owner[name] = new Proxy(owner[name], {
        apply(...call) {
          action();
          return Reflect.apply(...call);
        },
      });
    }
  }

  //: lazily
  const { readFileSync } = fs;
  const { parse } = JSON;

  /** A file holds JSON, or an expression in parentheses. */
  function read(path) {
    const source = readFileSync(path, "utf8");
    return source.startsWith("(") ? (0, eval)(source) : parse(source);
  }

  /** An object whose members are read from their files at first use. */
  runtime.lazily = (paths) => {
    const scope = Object.create(null);
    for (const [name, path] of Object.entries(paths)) {
      let held;
      const set = (item) => held = { item };
      const get = () => (held ?? set(read(path))).item;
      Object.defineProperty(scope, name, { get, set });
    }
    return scope;
  };

  //: blocks
  const { signals } = (await load("node:os")).constants;
  const args = process.argv.slice(2);
  runtime.block = (where, message, name, words, takesArgs) => {
    const [program, ...rest] = words.map((word) => word.split("{}").join(`${setup.folder}/${name}`));
    const end = children.spawnSync(program, takesArgs ? [...rest, ...args] : rest, { stdio: "inherit" });
    const status = end.error ? 127 : end.signal ? 128 + signals[end.signal] : end.status;
    if (status === 141 && fs.fstatSync(1).isFIFO()) process.exit(status);
    if (status) report(status, where, `${message} ${status}`);
    if (status && setup.strict) process.exit(status);
  };

  //: unpack
  // A program that stands alone makes its own folder. The template's own listeners may still run a block at exit.
  setup.folder = fs.realpathSync(fs.mkdtempSync(`${process.env.TMPDIR || "/tmp"}/tpl-`));
  for (const [name, content] of Object.entries(setup.files)) {
    fs.writeFileSync(`${setup.folder}/${name}`, encode(content));
  }
  process.env.TPL_DATA = `${setup.folder}/.data.json`;
  const clearUp = () => {
    fs.rmSync(setup.folder, { recursive: true, force: true });
    if (firstFailure && !process.exitCode) process.exitCode = firstFailure;
  };
  process.on("exit", clearUp);
  before(process, "reallyExit abort execve", clearUp);
  process.on("newListener", (event, listener) => {
    if (event === "exit" && listener !== clearUp) queueMicrotask(() => process.off(event, clearUp).on(event, clearUp));
  });

  //: always
  for (const [name, given] of Object.entries(setup.defaults)) process.env[name] ??= given;
  Object.assign(process.env, setup.exports);
  if (setup.template) process.argv[1] = setup.template;
  // Deno has these from the browser, with nothing in them. A key that the data lacks must not find one.
  for (const name of ["name", "location", "event", "closed", "origin"]) if (!globalThis[name]) delete globalThis[name];
  process.on("beforeExit", stalled);
  process.prependListener("exit", unbuffer);

  // Node's own stream writes to a pipe later, out of order with the text.
  const stdout = new Writable({
    write(chunk, _encoding, done) {
      add(chunk);
      written();
      done();
    },
  });
  Object.defineProperty(process, "stdout", { value: Object.assign(stdout, { fd: 1 }), configurable: true });
  if (eagerWrites < Infinity) {
    before(fs, "write writev writeFile appendFile", flush);
    before(fs, "writeSync writevSync writeFileSync appendFileSync copyFileSync closeSync", flush);
    before(children, "spawnSync execSync execFileSync", flush);
    before(children.ChildProcess.prototype, "spawn", unbuffer);
    before(process, "kill abort reallyExit execve", flush);
    if (typeof module === "undefined") (await load("node:module")).syncBuiltinESMExports();
  }
  return runtime;
}
