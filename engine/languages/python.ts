/** Tags in Python. */

import { type Data, isIdentifier, JSON_NOTATION, literal, type Notation } from "../data/value.ts";
import type { Block, Code, Value } from "../syntax/nodes.ts";
import { errorAt, type Place } from "../syntax/source.ts";
import { escapingOf, pairsOf } from "./escapes.ts";
import { blockArguments, DATA_FILE, FAILURES_FILE, ownCode, setupOf, whereIs } from "./common.ts";
import type { BlockCall, Context, Generator, Language } from "./language.ts";
import { type LogicalLine, logicalLines } from "./python_lines.ts";
import { unicodeCode, unicodeString } from "./strings.ts";

const NOTATION: Notation = { null: "None", true: "True", false: "False", string: unicodeString, pair: ":" };
const KEYWORDS = new Set(
  ("False None True and as assert async await break class continue def del elif else except finally for from global " +
    "if import in is lambda nonlocal not or pass raise return try while with yield __debug__ __builtins__").split(" "),
);
/** Code that may replace `sys.stdout`, or write bytes to it. Text then goes wherever that does, straight through. */
const SHARES_STDOUT = /import|stdout|eval|exec/;
/** Code that may write past `sys.stdout`, or run a child beside itself. Then nothing is buffered. */
const WRITES_PAST =
  /\b(?:buffer|fileno|ctypes|[Pp]open|fork|multiprocessing|_exit|os\.(?:write|dup2|kill))\b|\/dev\/(?:stdout|fd)/;

/**
 * Output is buffered. It is flushed before any child process starts, and by a thread, so that it shows while slow
 * code runs. Built-in names are imported, because the template may have variables named `str` or `open`.
 */
const PROLOGUE = String.raw`
import sys
_tpl_fresh = set()
def _tpl_start(setup, buffered, shared, table, by_byte, quote):
    import _thread, atexit, io, os, sys, time
    from builtins import BrokenPipeError, KeyboardInterrupt, OSError, ValueError, bytes, float, int, isinstance, open, ord, str
    args, folder, status = sys.argv[1:], setup["folder"], 0
    raw = io.FileIO(1, "w", False)
    out = io.TextIOWrapper(io.BufferedWriter(raw, 65536) if buffered else raw, "utf-8", "surrogateescape", "\n",
                           write_through=shared or not buffered)
    sys.stdout = sys.__stdout__ = out
    write = (lambda text: sys.stdout.write(text)) if shared else out.write
    table = {ord(char): text for char, text in table.items()}
    plain = {str, int, float}
    lock = _thread.allocate_lock()

    def _tpl_fail(code, where, message):
        nonlocal status
        status = status or code
        os.write(2, os.fsencode("tpl: " + (where and where + ": ") + message + "\n"))
        if folder:
            with open(folder + "/${FAILURES_FILE}", "ab") as file: file.write(os.fsencode("%d %s\n" % (code, where)))
    def _tpl_flush():
        try: out.flush()
        except ValueError: pass
        except OSError as error:
            closed = isinstance(error, BrokenPipeError)
            if not closed: _tpl_fail(1, "", "cannot write the output: " + error.strerror)
            _tpl_clean()
            os._exit(141 if closed else 1)
    def _tpl_clean():
        if setup["files"]:
            import shutil
            shutil.rmtree(folder, True)
    def _tpl_stream():
        while not time.sleep(0.05):
            with lock: _tpl_flush()
    def _tpl_audit(event, _):
        if event in {"os.system", "subprocess.Popen", "os.fork", "os.exec", "os.posix_spawn", "builtins.input"}:
            _tpl_flush()
    def _tpl_crash(kind, error, trace):
        _tpl_flush()
        if kind is KeyboardInterrupt: return
        step = trace
        while step and step.tb_next:
            if step.tb_next.tb_frame.f_code.co_name.startswith("_tpl_"): step.tb_next = step.tb_next.tb_next
            else: step = step.tb_next
        if kind is BrokenPipeError and _tpl_closed(): _tpl_clean(); os._exit(141)
        sys.__excepthook__(kind, error, trace)
    def _tpl_closed():
        import select
        poll = select.poll()
        poll.register(1, 0)
        return poll.poll(0)

    def _tpl_string(value, where):
        if value is None and where:
            _tpl_flush(); _tpl_fail(1, where, "this value is None (--strict)"); sys.exit(1)
        return "" if value is None else value.decode("utf-8", "surrogateescape") if isinstance(value, bytes) else str(value)
    def _tpl_raw(value, where, text):
        write(f"{value if value.__class__ in plain else _tpl_string(value, where)}{text}")
    def _tpl_escaped(value, where, text):
        value = f"{value}" if value.__class__ in plain else _tpl_string(value, where)
        if by_byte: value = value.encode("utf-8", "surrogateescape").decode("latin-1")
        write(f"{quote}{value.translate(table)}{quote}{text}")
    def _tpl_copy(name):
        with open(folder + "/" + name, encoding="utf-8", errors="surrogateescape", newline="") as file:
            while write(file.read(262144)): pass
    def _tpl_block(where, message, name, words, takes_args):
        import subprocess
        _tpl_flush()
        words = [word.replace("{}", folder + "/" + name) for word in words] + (args if takes_args else [])
        try: code = subprocess.call(words, close_fds=False)
        except OSError: code = 127
        if code < 0: code = 128 - code
        if code == 141 and _tpl_closed(): sys.exit(code)
        if code: _tpl_fail(code, where, "%s %d" % (message, code))
        if code and setup["strict"]: sys.exit(code)
    def _tpl_finish():
        if status: sys.exit(status)

    if setup["files"]:
        import tempfile
        folder = os.path.abspath(tempfile.mkdtemp(prefix="tpl-"))
        for name, text in setup["files"].items():
            with open(folder + "/" + name, "wb") as file: file.write(text.encode("utf-8", "surrogateescape"))
        if "${DATA_FILE}" in setup["files"]: os.environ["TPL_DATA"] = folder + "/${DATA_FILE}"
    os.environ.update({**setup["defaults"], **os.environ, **setup["exports"]} if setup["defaults"] else {})
    if setup["template"]:
        sys.argv[0] = setup["template"]
        sys.path.insert(0, os.path.dirname(os.path.abspath(sys.argv[0])))
    sys.excepthook = _tpl_crash
    atexit.register(lambda: (buffered and lock.acquire(), _tpl_flush(), _tpl_clean()))
    if buffered:
        sys.addaudithook(_tpl_audit)
        _thread.start_new_thread(_tpl_stream, ())
    return write, _tpl_raw, _tpl_escaped if table else _tpl_raw, _tpl_copy, _tpl_block, _tpl_finish`;

export const python: Language = {
  extension: "py",
  flag: (name) => ({
    set: `${name}.add(1)`,
    clear: `${name}.clear()`,
    open: `if ${name}:`,
    close: "end",
  }),
  start: (context) => new PythonGenerator(context),
};

/** Python compiles a large literal slowly, and with much memory. */
function expressionFor(data: Data): string {
  const json = literal(data, JSON_NOTATION);
  return json.length < 2 ** 16 ? literal(data, NOTATION) : `__import__("json").loads(${unicodeString(json)})`;
}

/** A suite that a tag has opened. */
interface Suite {
  place: Place;
  /** The indentation of the line that opened it, and of what is in it. */
  header: string;
  body: string;
  keyword: string;
}

class PythonGenerator implements Generator {
  #context: Context;
  #suites: Suite[] = [];
  /** A value whose call is still open, so that it can write the text after it too. */
  #value: Value | undefined;

  constructor(context: Context) {
    this.#context = context;
    const { out, template, variables } = context;
    const escaping = escapingOf(template.escape);
    const table = escaping ? pairsOf(escaping, unicodeString).map((pair) => pair.join(":")) : [];
    const flags = [!context.mentions(WRITES_PAST), context.mentions(SHARES_STDOUT), escaping?.bytes ?? false].map((
      flag,
    ) => literal(flag, NOTATION));
    const start = ownCode(
      context,
      "_tpl_write, _tpl_raw, _tpl_escaped, _tpl_copy, _tpl_block, _tpl_finish = _tpl_start",
    );
    out.raw(ownCode(context, PROLOGUE));
    const quote = unicodeString(escaping?.quote ?? "");
    out.raw(
      `${start}(${literal(setupOf(context), NOTATION)}, ${flags[0]}, ${flags[1]}, {${table}}, ${flags[2]}, ${quote})`,
    );
    for (const [name, data] of variables) {
      if (isIdentifier(name) && !KEYWORDS.has(name)) out.raw(`${name} = ${expressionFor(data)}`);
    }
  }

  allowsText(): boolean {
    return this.#suites.at(-1)?.keyword !== "match";
  }

  text(text: string, place: Place): void {
    if (this.#value) this.#endValue(text);
    else this.#call(`write(${unicodeString(text)})`, place);
  }

  copy(file: string, place: Place): void {
    this.#call(`copy("${file}")`, place);
  }

  value(node: Value): void {
    // On lines of its own, the expression may end in a comment, and a traceback shows nothing else.
    this.#call(`${node.raw ? "raw" : "escaped"}((`, node);
    this.#context.out.code(unicodeCode(node.code), node);
    this.#value = node;
  }

  block(node: Block, call: BlockCall): void {
    this.#call(`block(${blockArguments(node, call, NOTATION)})`, node);
  }

  code(node: Code): void {
    const { out } = this.#context;
    this.#endValue();
    const lines = logicalLines(unicodeCode(node.code));
    /** The indentation of the tag's own lines, once the first of them is seen. */
    let base: string | undefined;
    let continued: Suite | undefined;
    for (const line of lines) {
      if (line.bare === "end" && line.indent === "") {
        if (!this.#suites.pop()) {
          throw errorAt(node, "this end has no suite to close", {
            hint: "a tag opens one suite, and only if its last line ends in a colon",
          });
        }
        base = continued = undefined;
        continue;
      }
      if (base === undefined) {
        continued = this.#continuedBy(line);
        base = continued?.header ?? this.#indent;
        if (continued) continued.body = base;
      }
      out.code(base + line.indent + line.text, node, node.codeLine + line.offset);
    }

    const last = lines.at(-1);
    if (base === undefined || !last?.bare.endsWith(":")) return;
    const header = base + last.indent;
    const keyword = /^\w*/.exec(last.bare)![0];
    if (continued) this.#suites.pop();
    this.#suites.push({ place: continued?.place ?? node, header, body: `${header}    `, keyword });
    if (keyword !== "match") out.raw(`${header}    pass`);
  }

  finish(): void {
    const { out, prefix } = this.#context;
    this.#endValue();
    const open = this.#suites.at(-1);
    if (open) throw errorAt(open.place, "this suite never closes", { hint: "close it with <$ end $>" });
    out.raw(`${prefix}finish()`);
  }

  get #indent(): string {
    return this.#suites.at(-1)?.body ?? "";
  }

  #endValue(text = ""): void {
    const { out, template } = this.#context;
    if (this.#value) {
      out.raw(`), ${unicodeString(template.strict ? whereIs(this.#value) : "")}, ${unicodeString(text)})`);
    }
    this.#value = undefined;
  }

  #call(call: string, place: Place): void {
    this.#endValue();
    this.#context.out.statement(this.#indent + this.#context.prefix + call, place);
  }

  /** The open suite that `line` goes on with, if it does. The cases of a `match` share its one `end`. */
  #continuedBy({ bare }: LogicalLine): Suite | undefined {
    const suite = this.#suites.at(-1);
    if (!suite || !/^case\b.*:$/s.test(bare)) return /^(?:else|elif|except|finally)\b/.test(bare) ? suite : undefined;
    if (suite.keyword === "match") suite.header = suite.body;
    return suite;
  }
}
