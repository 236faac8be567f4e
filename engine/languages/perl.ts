/** Tags in Perl. Strings are bytes, as they are in Perl's arguments and files. */

import { isIdentifier, literal, type Notation } from "../data/value.ts";
import type { Place } from "../syntax/source.ts";
import { escapingOf, pairsOf, patternOf } from "./escapes.ts";
import { blockArguments, DATA_FILE, FAILURES_FILE, ownCode, setupOf, whereIs } from "./common.ts";
import type { Context, Generator, Language } from "./language.ts";
import { byteString } from "./strings.ts";

const string = (text: string): string => byteString(text, /[$@]/g);
/** A long number is a string, which keeps every digit. */
const number = (text: string): string => text.length > 15 ? `"${text}"` : text;
/** Perl takes quadratic time over one long line of strings. */
const NOTATION: Notation = { null: "undef", true: "1", false: "0", string, number, pair: "=>", comma: ",\n" };
const RESERVED = new Set("_ ARGV ARGVOUT ENV INC ISA SIG STDIN STDOUT STDERR".split(" "));
const CONTINUES = /^\s*(?:else|elsif|continue|catch|finally)\b/;

/** Text and values are gathered up to the next code, never past it. They are written as bytes even where the template has put a UTF-8 layer on its output. */
const PROLOGUE = String.raw`
my (%_tpl_setup, $_tpl_status);
my @_tpl_args = @ARGV;
my $_tpl_out = "";
sub _tpl_fail {
  my ($code, $where, $message) = @_;
  $_tpl_status ||= $code;
  printf STDERR "tpl: %s%s\n", $where && "$where: ", $message;
  if ($_tpl_setup{folder} && open my $file, ">>", "$_tpl_setup{folder}/${FAILURES_FILE}") { printf $file "%d %s\n", $code, $where }
}
sub _tpl_text {
  my $layered = grep $_ eq "utf8", PerlIO::get_layers(select(), output => 1);
  binmode select(), ":bytes" if $layered;
  unless (printf "%s", $_[0]) { exit 141 if $! == 32; _tpl_fail(1, "", "cannot write the output: $!"); exit 1 }
  binmode select(), ":utf8" if $layered;
  return;
}
sub _tpl_flush { my $text = $_tpl_out; $_tpl_out = ""; _tpl_text($text) if length $text; return }
END { _tpl_flush() }
sub _tpl_string {
  my ($where, $value) = @_;
  if ($where && !defined $value) { _tpl_fail(1, $where, "this value is undef (--strict)"); exit 1 }
  $value = defined $value ? "$value" : "";
  utf8::encode($value) if utf8::is_utf8($value);
  $value;
}
sub _tpl_copy {
  open my $file, "<:raw", "$_tpl_setup{folder}/$_[0]" or die "tpl: cannot read the template's text: $!\n";
  my $part;
  _tpl_text($part) while read $file, $part, 262144;
  return;
}
sub _tpl_block {
  my ($where, $message, $name, $words, $takes_args) = @_;
  my @words = map { join "$_tpl_setup{folder}/$name", split /\{\}/, $_, -1 } @$words;
  system { $words[0] } @words, $takes_args ? @_tpl_args : ();
  my $code = $? < 0 ? 127 : $? & 127 ? 128 + ($? & 127) : $? >> 8 or return;
  exit $code if $code == 141 && -p STDOUT;
  _tpl_fail($code, $where, "$message $code");
  exit $code if $_tpl_setup{strict};
}
sub _tpl_start {
  %_tpl_setup = %{$_[0]};
  my %files = %{$_tpl_setup{files}};
  if (%files) {
    require File::Temp; require File::Spec;
    $_tpl_setup{folder} = File::Spec->rel2abs(File::Temp::tempdir("tpl-XXXXXXXX", TMPDIR => 1, CLEANUP => 1));
    for (keys %files) { open my $file, ">:raw", "$_tpl_setup{folder}/$_" or die "tpl: $!\n"; print $file $files{$_} }
    $ENV{TPL_DATA} = "$_tpl_setup{folder}/${DATA_FILE}" if exists $files{"${DATA_FILE}"};
    $SIG{PIPE} = sub { exit 141 };
  }
  %ENV = (%{$_tpl_setup{defaults}}, %ENV, %{$_tpl_setup{exports}}) if %{$_tpl_setup{defaults}};
  $| = 1;
}`;

export const perl: Language = {
  extension: "pl",
  flag: (name) => ({ set: `$::${name} = 1;`, clear: `$::${name} = 0;`, open: `if ($::${name}) {`, close: "}" }),
  start,
};

function start(context: Context): Generator {
  const { out, template, prefix, variables } = context;
  const escaping = escapingOf(template.escape);
  out.raw(ownCode(context, PROLOGUE));
  if (escaping) {
    const quote = string(escaping.quote);
    out.raw(`my %${prefix}table = (${pairsOf(escaping, string).flat()});`);
    out.raw(
      `sub ${prefix}escape { ${quote} . ($_[0] =~ s/(${patternOf(escaping)})/$${prefix}table{$1}/gr) . ${quote} }`,
    );
  }
  out.raw(`${prefix}start(${literal(setupOf(context), NOTATION)});`);
  for (const [name, data] of variables) {
    if (!isIdentifier(name) || RESERVED.has(name)) continue;
    // A list or an object is both a reference, `$x`, and a variable of its own kind, `@x` or `%x`.
    const sigil = Array.isArray(data) ? "@" : data instanceof Map ? "%" : undefined;
    out.raw(`our $${name} = ${literal(data, NOTATION)};${sigil ? ` our ${sigil}${name}; *${name} = $${name};` : ""}`);
  }
  if (template.strict) out.raw('use strict; use warnings FATAL => "uninitialized";');

  // A tag need not end in a semicolon, so each statement starts with one. A tag may change the package.
  let afterCode = false;
  let gathered = false;
  /** Comes before any code that could print or wait. */
  function flush(): void {
    if (gathered) out.raw(`;::${prefix}flush();`);
    gathered = false;
  }
  function call(text: string, place: Place): void {
    flush();
    out.statement(`;::${prefix}${text};`, place);
    afterCode = false;
  }
  return {
    allowsText: (next) => next?.kind !== "code" || !CONTINUES.test(next.code),
    text(text, place): void {
      // The template may have said `use utf8`.
      out.statement(`;$${prefix}out .= do { no utf8; ${string(text)} };`, place);
      [afterCode, gathered] = [false, true];
    },
    copy: (file, place) => call(`copy("${file}")`, place),
    block: (node, how) => call(`block(do { no utf8; ${blockArguments(node, how, NOTATION)} })`, node),
    code(node): void {
      flush();
      if (afterCode && !CONTINUES.test(node.code)) out.raw(";");
      out.code(node.code, node, node.codeLine);
      afterCode = !/[,(]\s*$/.test(node.code.replace(/\s#[^\n"']*$/, ""));
    },
    value(node): void {
      const escape = escaping && !node.raw ? `::${prefix}escape` : "";
      if (/[A-Za-z_&`<(]/.test(node.code.replace(/[$@]\w+|\{\w+\}/g, ""))) flush();
      out.statement(
        `;$${prefix}out .= ${escape}(::${prefix}string(${string(template.strict ? whereIs(node) : "")}, scalar do {;`,
        node,
      );
      out.code(node.code, node);
      out.raw("}));");
      [afterCode, gathered] = [false, true];
    },
    finish(): void {
      flush();
      out.raw(`;exit($${prefix}status || 0);`);
    },
  };
}
