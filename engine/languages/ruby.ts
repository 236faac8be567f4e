/** Tags in Ruby. */

import { isIdentifier, literal, type Notation } from "../data/value.ts";
import { mentions } from "../load/template.ts";
import type { Place } from "../syntax/source.ts";
import { escapingOf, pairsOf, patternOf } from "./escapes.ts";
import { blockArguments, DATA_FILE, FAILURES_FILE, ownCode, setupOf, whereIs } from "./common.ts";
import type { Context, Generator, Language } from "./language.ts";
import { byteString } from "./strings.ts";

const string = (text: string): string => byteString(text, /#/g);
const NOTATION: Notation = { null: "nil", true: "true", false: "false", string, pair: "=>" };
const KEYWORDS = new Set(
  ("BEGIN END __ENCODING__ __FILE__ __LINE__ __END__ alias and begin break case class def do else elsif end ensure " +
    "false for if in module next nil not or redo rescue retry return self super then true undef unless until when " +
    "while yield _1 _2 _3 _4 _5 _6 _7 _8 _9").split(" "),
);
/** Code that may write past Ruby's buffer, or run a child beside itself. Then nothing is buffered. */
const WRITES_PAST = /\b(?:popen\w*|spawn|fork|Open3|syswrite|exec|exit!|kill)|\/dev\/(?:stdout|fd)/;
/** Code that may wait. The text before it must be out by then, so nothing is buffered either. */
const WAITS = /sleep|gets|getc|read|wait|select|open|[Ss]tdin|STDIN|ARGF|File|Dir|Time|Thread|Socket|Net::/;
const NEEDS_GEMS = /require|load|eval|send|[Gg]em|RbConfig|Monitor|Set\b|to_set|\bpp\b/;
const OPENS_CASE = /\bcase\b(?!.*\b(?:when|in)\s)/;

/** Ruby flushes its output before it starts a child. No thread may flush it: that races with writes, and loses bytes. */
const PROLOGUE = String.raw`
def _tpl_fail(code, where, message)
  $_tpl_status ||= code
  STDERR.write("tpl: ", where.empty? ? "" : where + ": ", message, "\n")
  File.binwrite("#{$_tpl_folder}/${FAILURES_FILE}", "#{code} #{where}\n", mode: "a") unless $_tpl_folder.empty?
end
def _tpl_clean
  (require "fileutils"; FileUtils.rm_rf($_tpl_folder)) unless $_tpl_setup["files"].empty?
end
def _tpl_lost(error)
  closed = Errno::EPIPE === error
  _tpl_fail(1, "", "cannot write the output: " + error.class.new.message) unless closed
  _tpl_clean
  Kernel.exit!(closed ? 141 : 1)
end
def _tpl_flush
  STDOUT.flush unless STDOUT.closed?
rescue SystemCallError => error
  _tpl_lost(error)
end
def _tpl_present(value, where)
  return value unless value.nil?
  _tpl_flush; _tpl_fail(1, where, "this value is nil (--strict)"); Kernel.exit(1)
end
def _tpl_copy(name)
  File.open("#{$_tpl_folder}/#{name}", "rb") { |file| part = +""; $stdout.write(part) while file.read(262144, part) }
end
def _tpl_block(where, message, name, words, takes_args)
  _tpl_flush
  program, *rest = words.map { |word| word.gsub("{}") { "#{$_tpl_folder}/#{name}" } }
  Kernel.system([program, program], *rest, *(takes_args ? $_tpl_args : []))
  code = $?.exitstatus || 128 + $?.termsig
  Kernel.exit(code) if code == 141 && STDOUT.stat.pipe?
  _tpl_fail(code, where, "#{message} #{code}") if code != 0
  Kernel.exit(code) if code != 0 && $_tpl_setup["strict"]
end
def _tpl_start(setup, buffered)
  $_tpl_template = File.expand_path(setup["template"])
  $_tpl_setup, $_tpl_folder, $_tpl_args, $_tpl_status = setup, setup["folder"], ARGV.map(&:dup), nil
  unless setup["files"].empty?
    require "tmpdir"
    $_tpl_folder = File.expand_path(Dir.mktmpdir("tpl-"))
    setup["files"].each { |name, text| File.binwrite("#{$_tpl_folder}/#{name}", text) }
    ENV["TPL_DATA"] = "#{$_tpl_folder}/${DATA_FILE}" if setup["files"]["${DATA_FILE}"]
  end
  setup["defaults"].each { |name, value| ENV[name] ||= value }
  ENV.update(setup["exports"])
  STDOUT.sync = !buffered
  at_exit { _tpl_flush; _tpl_clean; Kernel.exit!(130) if Interrupt === $!; require "did_you_mean" if NameError === $! }
end`;

/** In the template's own code, it starts from the template's folder. */
const REQUIRE_RELATIVE = `
def require_relative(name)
  from = caller_locations(1, 1)[0].absolute_path
  from = $_tpl_template if from == File.realpath(__FILE__)
  require File.expand_path(name, File.dirname(from))
end`;

export const ruby: Language = {
  extension: "rb",
  // Loading RubyGems takes longer than most templates do.
  flags: (template) => template.shell.length > 1 || mentions(template, NEEDS_GEMS) ? [] : ["--disable-gems"],
  flag: (name) => ({ set: `$${name} = true`, clear: `$${name} = false`, open: `if $${name}`, close: "end" }),
  start,
};

function start(context: Context): Generator {
  const { out, template, prefix, variables } = context;
  const escaping = escapingOf(template.escape);
  const buffered = !context.mentions(WRITES_PAST) && !context.mentions(WAITS);
  const latin1 = template.active.some((node) => node.kind !== "block" && !node.code.isWellFormed());
  out.raw(`# encoding: ${latin1 ? "binary" : "utf-8"}\n${ownCode(context, PROLOGUE)}`);
  if (context.folder && context.mentions(/require_relative/)) out.raw(ownCode(context, REQUIRE_RELATIVE));
  if (escaping) {
    const table = pairsOf(escaping, string).map(([char, text]) => `${char}.b=>${text}`);
    const quote = string(escaping.quote);
    out.raw(`$${prefix}table = {${table}}`);
    out.raw(
      `def ${prefix}escape(value) ${quote} + value.to_s.b.gsub(/${
        patternOf(escaping)
      }/n, $${prefix}table).force_encoding("utf-8") + ${quote} end`,
    );
  }
  out.raw(
    `${prefix}start(${literal(setupOf(context), NOTATION)}, ${buffered})`,
  );
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || KEYWORDS.has(name)) continue;
    // A name with a capital is a constant, and Ruby's own must stay as they are.
    out.raw(`${name} = ${literal(data, NOTATION)}${/^[A-Z]/.test(name) ? ` unless defined?(${name})` : ""}`);
  }

  let beforeBranch = false;
  let gathered = false;
  /** Where output is not buffered, it is still gathered up to the next code. */
  function gather(on: boolean, place: Place): void {
    if (!buffered && on !== gathered) out.statement(`${on ? "" : `${prefix}flush; `}STDOUT.sync = ${!on}; nil`, place);
    gathered = on;
  }
  return {
    allowsText: (next) => !(beforeBranch && next?.kind === "code" && /^\s*(?:when\b|in\b|#)/.test(next.code)),
    // A method that ends in text gives nil, not a count of bytes.
    text(text, place): void {
      gather(true, place);
      out.statement(`$stdout.write(${string(text)}.freeze); nil`, place);
      beforeBranch = false;
    },
    copy: (file, place) => out.statement(`${prefix}copy("${file}")`, place),
    block: (node, call) => out.statement(`${prefix}block(${blockArguments(node, call, NOTATION)})`, node),
    code(node): void {
      gather(false, node);
      out.code(node.code, node, node.codeLine);
      const bare = node.code.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*/g, "").trim();
      if (bare !== "") beforeBranch = OPENS_CASE.test(bare.slice(bare.lastIndexOf("\n") + 1));
    },
    value(node): void {
      gather(!WAITS.test(node.code) && !WRITES_PAST.test(node.code), node);
      let [open, close] = ["(", ")"];
      if (template.strict) [open, close] = [`${prefix}present(${open}`, `${close}, ${string(whereIs(node))})`];
      if (escaping && !node.raw) [open, close] = [`${prefix}escape(${open}`, `${close})`];
      out.statement(`$stdout.write(${open}`, node);
      out.code(node.code, node);
      out.raw(`${close}); nil`);
      beforeBranch = false;
    },
    finish: () => out.raw(`Kernel.exit($${prefix}status) if $${prefix}status`),
  };
}
