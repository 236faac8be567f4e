/** What a shell program needs before the template's first piece. Only what the template uses is written. */

import { isIdentifier } from "../../data/value.ts";
import { blocksOf } from "../../load/template.ts";
import { quoteWord } from "../../syntax/words.ts";
import { escapingOf } from "../escapes.ts";
import { DATA_FILE, FAILURES_FILE, ownCode } from "../common.ts";
import type { Context } from "../language.ts";
import { escapeFunction } from "./escaping.ts";
import { printCommand } from "./printing.ts";
import { assignments } from "./variables.ts";

/**
 * `_tpl_fail STATUS WHERE MESSAGE` reports a failure. `_tpl_lost STATUS` follows a failed write: shells do not say
 * why one failed, so cat is asked.
 */
const FAILURE = `
_tpl_at= _tpl_status=0
_tpl_fail() {
  _tpl_at=
  [ "$_tpl_status" != 0 ] || _tpl_status=$1
  printf 'tpl: %s\\n' "\${2:+$2: }$3" >&2
  [ -z "$_tpl_dir" ] || printf '%s %s\\n' "$1" "$2" 2>/dev/null >>"$_tpl_dir/${FAILURES_FILE}" || :
}
_tpl_lost() {
  _tpl_at=
  [ "$1" -le 128 ] || exit 141
  { _tpl_v=$(echo | LC_ALL=C command -p cat 2>&1 >&9) || :; } 2>/dev/null 9>&1
  case $_tpl_v in *Broken*) exit 141; esac
  _tpl_fail 1 '' "cannot write the output\${_tpl_v:+: \${_tpl_v##*: }}"
  exit 1
}`;

/**
 * `( … ) || …` would turn `set -e` off inside a block, even the block's own. So the option is put aside around the
 * block, and taken up again within it.
 */
const BLOCKS = `
_tpl_pause() { _tpl_options=$-; set +e; }
_tpl_resume() { case $_tpl_options in *e*) set -e; esac; }
_tpl_ended() {
  _tpl_resume
  [ "$1" != 0 ] || return 0
  case $1 in 141|269|397) [ ! -p /dev/stdout ] || _tpl_lost 141; esac
  _tpl_fail "$1" "$2" "$3 $1"
  STOP "$1"
}`;

/** Sets `_tpl_v` to `$1` line breaks. */
const PADDING = `
_tpl_pad() {
  _tpl_v= _tpl_h='
' _tpl_r=$1
  while [ "$_tpl_r" != 0 ]; do
    [ "$((_tpl_r % 2))" = 0 ] || _tpl_v=$_tpl_v$_tpl_h
    _tpl_h=$_tpl_h$_tpl_h _tpl_r=$((_tpl_r / 2))
  done
}`;

/** A named block gets the template's own arguments, whatever `shift` or a function has made of `$@`. */
const ARGUMENTS = `
_tpl_args= _tpl_r=0
for _tpl_v in \${1+"$@"}; do
  _tpl_r=$((_tpl_r + 1))
  eval "_tpl_arg$_tpl_r=\\$_tpl_v"
  _tpl_args="$_tpl_args \\"\\$_tpl_arg$_tpl_r\\""
done
_tpl_run() { eval "command \\"\\$@\\"$_tpl_args"; }`;

const JOIN = `
_tpl_join() {
  _tpl_r=
  for _tpl_h in \${1+"$@"}; do _tpl_r="$_tpl_r $_tpl_h"; done
  _tpl_r=\${_tpl_r# }
}`;

const UNPACK = `
_tpl_dir=$(mktemp -d "\${TMPDIR:-/tmp}/tpl-XXXXXXXX") || exit
case $_tpl_dir in /*) ;; *) _tpl_dir=$PWD/$_tpl_dir; esac
_tpl_clean() {
  [ -d "$_tpl_dir" ] || return 0
  [ ! -f "$_tpl_dir/${FAILURES_FILE}" ] || IFS=' ' read -r _tpl_status _tpl_v <"$_tpl_dir/${FAILURES_FILE}"
  command -p rm -rf "$_tpl_dir"
}
trap 'exit 129' HUP; trap 'exit 130' INT; trap 'exit 141' PIPE; trap 'exit 143' TERM`;

/** `set -e` stops a shell without a word. `_tpl_at` holds the latest tag. */
const ON_EXIT = `
_tpl_exit() {
  [ "$1" = 0 ] || [ -z "$_tpl_at" ] || _tpl_fail "$1" "$_tpl_at" "stopped with status $1 (--strict)"
  CLEAN
}
trap '_tpl_exit "$?"' EXIT`;

/** The pages of a folder mostly need the same one. */
const escapers = new Map<string, string>();

export function writePrologue(context: Context): void {
  const { out, template, flavour, folder, files, prefix } = context;
  const own = (code: string): void => out.raw(ownCode(context, code));
  const blocks = blocksOf(template);
  const escaping = escapingOf(template.escape);

  own(FAILURE);
  if (files.size > 0) own(UNPACK);
  else out.raw(`${prefix}dir=${quoteWord(folder)}`);
  if (files.size > 0 || template.strict) {
    own(ON_EXIT.replace("CLEAN", () => files.size > 0 ? '_tpl_clean; [ "$1" != 0 ] || exit "$_tpl_status"' : ":"));
  }
  writeBundle(context);
  if (blocks.length > 0) own(BLOCKS.replace("STOP", template.strict ? "exit" : "return"));
  if (blocks.some((node) => !node.command) && flavour === "dash") own(PADDING);
  if (blocks.some((node) => node.command)) own(ARGUMENTS);
  if (escaping && template.active.some((node) => node.kind === "value")) {
    const key = `${template.escape} ${flavour} ${prefix}`;
    if (!escapers.has(key)) escapers.set(key, ownCode(context, escapeFunction(escaping, flavour)));
    out.raw(escapers.get(key)!);
  }
  if (template.active.some(({ kind, code }) => kind === "value" && code.includes("@"))) own(JOIN);
  if (template.syntax === "esh") {
    const items = [escaping?.quote ?? "", { word: '"$_tpl_v"' }, escaping?.quote ?? ""];
    own(
      `_tpl_print() { _tpl_v="$*"; ${escaping ? "_tpl_escape; " : ""}${
        printCommand(flavour, items)
      } || _tpl_lost "$?"; }`,
    );
  }
  for (const assignment of assignments(context)) out.raw(assignment);
  if (template.strict || template.syntax === "esh") {
    out.raw(`set -eu; ${flavour === "zsh" ? "" : "command "}set -o pipefail 2>/dev/null || :`);
  }
  if (template.strict) out.raw('[ -z "${BASH_VERSION-}" ] || shopt -s inherit_errexit 2>/dev/null || :');
}

function writeBundle({ out, flavour, prefix, files, exports, defaults }: Context): void {
  for (const [name, text] of files) out.raw(`{ ${printCommand(flavour, [text])}; } >"$${prefix}dir/${name}" || exit`);
  if (files.has(DATA_FILE)) out.raw(`export TPL_DATA="$${prefix}dir/${DATA_FILE}"`);
  for (const [name, value] of exports) if (isIdentifier(name)) out.raw(`export ${name}=${quoteWord(value)}`);
  for (const [name, value] of defaults) out.raw(`[ -n "\${${name}+set}" ] || export ${name}=${quoteWord(value)}`);
}
