# shellcheck shell=sh disable=SC2034,SC2154,SC1007,SC3028
#
# The run-time code of shell tags. A line "#: NAME" starts a section, and a program holds only those that it needs.
# It must work in dash, bash 3.2 and later, zsh, ksh, mksh, yash and busybox, whatever the template has done to IFS,
# PATH and the shell's options. ksh has no "local", so these variables are shared:
#
#   _tpl_v           the value on its way through the filters
#   _tpl_r, _tpl_h   the rest and the head of a string that is being taken apart
#   _tpl_dir         the program's folder, if it has one
#
# The generator defines _tpl_put, which writes its one argument with the shell's own built-in. protocol.ts
# describes the hidden variables in which data reaches this code.

#: always
_tpl_status=0

# _tpl_fail STATUS WHERE MESSAGE reports a failure. The file keeps it where a subshell or an early exit would not.
_tpl_fail() {
  _tpl_at=
  [ "$_tpl_status" != 0 ] || _tpl_status=$1
  command printf 'tpl: %s\n' "${2:+$2: }$3" >&2
  [ -z "$_tpl_dir" ] || command printf '%s %s\n' "$1" "$2" 2>/dev/null >>"$_tpl_dir/failures" || :
  [ -z "${_tpl_relayed-}" ] || echo "_tpl_failed $1" 2>/dev/null >&7 || :
}

# _tpl_lost STATUS follows a failed write. Shells do not say why one failed, so cat is asked.
_tpl_lost() {
  _tpl_at=
  [ "$1" -le 128 ] || exit 141
  { _tpl_v=$(echo | LC_ALL=C command -p cat 2>&1 >&9) || :; } 2>/dev/null 9>&1
  case $_tpl_v in *Broken*) exit 141 ;; esac
  _tpl_fail 1 '' "cannot write the output${_tpl_v:+: ${_tpl_v##*: }}"
  exit 1
}

#: status
# _tpl_note WHERE notes the status of the command before it, and keeps $? as it is. To be cut off by a later stage of a
# pipeline is no failure.
_tpl_note() {
  set -- "$?" "$1"
  case $1 in
    0 | 141 | 269 | 397) ;;
    *) [ -z "$_tpl_dir" ] || _tpl_put "$1 $2$_tpl_nl" 2>/dev/null >>"$_tpl_dir/statuses" || : ;;
  esac
  return "$1"
}

#: stop
# _tpl_stop WHERE MESSAGE
_tpl_stop() {
  _tpl_fail 1 "$1" "$2"
  exit 1
}

#: evaluated
# _tpl_evaluated WHERE follows an eval that sets _tpl_done once it has a value.
_tpl_evaluated() {
  [ -n "${_tpl_done-}" ] || _tpl_stop "$1" 'this value cannot be evaluated'
  _tpl_done=
}

#: exit
# After _tpl_watch_exit, the template's own exit sets _tpl_left. Only bash and zsh let a function have that name, and
# bash only when it does not expand aliases.
_tpl_left=
_tpl_leave() {
  _tpl_left=$?
  return "$_tpl_left"
}
_tpl_watch_exit() {
  case ${ZSH_VERSION:+.}${BASH_VERSION:+.}:${SHELLOPTS-} in
    :* | *posix*) alias exit='_tpl_left=1 exit' ;;
    *) eval 'exit() { _tpl_leave && :; builtin exit "$@"; }' ;;
  esac
}

#: bash3
# After a fatal error under "set -e", bash 3 runs the EXIT trap with a status of 0, and ends with that. So each such
# trap first looks for evidence that the program reached its end or an exit.
_tpl_finished() {
  _tpl_v=$? _tpl_cut=
  [ "$_tpl_v$_tpl_left" = 0 ] || return "$_tpl_v"
  _tpl_cut=1
  [ -z "$_tpl_dir" ] || echo '1 ' >>"$_tpl_dir/failures"
  return 1
}
# shellcheck disable=SC2064,SC3044
_tpl_trap() {
  builtin trap "$@" || return
  [ "${1-}" != -- ] || shift
  case $BASH_SUBSHELL:${1-} in [1-9]* | 0: | 0:-* | 0:[0-9]*) return 0 ;; esac
  for _tpl_h in "$@"; do
    case $_tpl_h in 0 | [Ee][Xx][Ii][Tt])
      builtin trap "_tpl_finished && :; $1
[ -z \"\$_tpl_cut\" ] || exit 1" EXIT
      ;;
    esac
  done
}
case ${BASH_VERSION-}:${SHELLOPTS-} in
  3.*posix*) _tpl_watch_exit && alias trap=_tpl_trap ;;
  3.*) _tpl_watch_exit && eval 'trap() { _tpl_trap "$@"; }' ;;
esac

#: strict
# "set -e" stops a shell without a word, so _tpl_at holds the latest tag. _tpl_here sets it and keeps $? as it is.
_tpl_at=
_tpl_here() {
  _tpl_r=$? _tpl_at=$1 _tpl_options=$-
  return "$_tpl_r"
}
_tpl_exit() {
  [ "$1" = 0 ] || [ -n "$_tpl_left" ] || [ -z "$_tpl_at" ] ||
    _tpl_fail "$1" "$_tpl_at" "stopped with status $1 (--strict)"
}
_tpl_watch_exit
trap '_tpl_exit "$?"' EXIT

#: piped
# _tpl_cut_short STATUS is the EXIT trap of a piped loop, until that reaches its end. To be cut off by a later stage is
# no failure.
_tpl_cut_short() {
  _tpl_left=
  case $1:$- in 141:*) ;; *e*) _tpl_exit "$1" ;; esac
}
_tpl_completed() {
  _tpl_r=$?
  trap - EXIT
  return "$_tpl_r"
}

#: substituted
# _tpl_substituted STATUS WHERE follows the assignment of a value's $( ), around which "set -e" is put aside. To stop
# by that alone would leave no trace in a subshell.
_tpl_substituted() {
  _tpl_resume && :
  case $1:$- in 0:*) ;; *e*) _tpl_fail "$1" "$2" "stopped with status $1 (--strict)" && exit "$1" ;; esac
}

#: errexit
# Turns "set -e" on again where a shell has dropped it, if it is in _tpl_options. It keeps $? as it is.
_tpl_resume() {
  _tpl_r=$?
  case $_tpl_options in *e*) set -e ;; esac
  return "$_tpl_r"
}

# "( … ) || …" would turn "set -e" off inside a block or a $( ), even its own. So the option is put aside around
# those, and taken up again within them. This too keeps $? as it is.
_tpl_pause() {
  _tpl_r=$? _tpl_options=$-
  set +e
  return "$_tpl_r"
}

#: blocks
# _tpl_ended STATUS WHERE MESSAGE THEN, where THEN is exit or return.
_tpl_ended() {
  _tpl_resume && :
  [ "$1" != 0 ] || return 0
  case $1 in 141 | 269 | 397) [ ! -p /dev/stdout ] || _tpl_lost 141 ;; esac
  _tpl_fail "$1" "$2" "$3 $1"
  "$4" "$1"
}

#: newline
_tpl_nl='
'

#: padding
# Sets _tpl_v to $1 line breaks.
_tpl_pad() {
  _tpl_v= _tpl_h=$_tpl_nl _tpl_r=$1
  while [ "$_tpl_r" != 0 ]; do
    [ "$((_tpl_r % 2))" = 0 ] || _tpl_v=$_tpl_v$_tpl_h
    _tpl_h=$_tpl_h$_tpl_h _tpl_r=$((_tpl_r / 2))
  done
}

#: arguments
# A named block gets the template's own arguments, whatever shift or a function has made of "$@".
_tpl_args= _tpl_r=0
for _tpl_v in ${1+"$@"}; do
  _tpl_r=$((_tpl_r + 1))
  eval "_tpl_arg$_tpl_r=\$_tpl_v"
  _tpl_args="$_tpl_args \"\$_tpl_arg$_tpl_r\""
done
_tpl_run() { eval "command \"\$@\"$_tpl_args"; }

#: join
# Sets _tpl_r to the arguments, with one space between them whatever IFS holds.
_tpl_join() {
  _tpl_r=
  for _tpl_h in ${1+"$@"}; do _tpl_r="$_tpl_r $_tpl_h"; done
  _tpl_r=${_tpl_r# }
}

#: bytes
# Between these two, the shell takes a string for bytes. dash and busybox are left alone: those that know characters
# either ignore LC_ALL, or do not come back from it.
_tpl_bytes() {
  _tpl_locale=${LC_ALL+.}${LC_ALL-}
  case ${BASH_VERSION-}${ZSH_VERSION-}${KSH_VERSION+.}${YASH_VERSION-} in '') _tpl_locale=- ;; *) LC_ALL=C ;; esac
}
_tpl_characters() {
  case $_tpl_locale in -) ;; '') unset LC_ALL ;; *) LC_ALL=${_tpl_locale#.} ;; esac
}

#: escape
# _tpl_replace STEP LONG TABLE escapes _tpl_v. The function STEP adds to it the plain head of _tpl_r and what stands
# for the byte after that. Each step copies the rest, so a value longer than LONG goes to _tpl_replace_rest.
_tpl_replace() {
  _tpl_r=$_tpl_v _tpl_v=
  [ "${#_tpl_r}" -le "$2" ] || _tpl_replace_rest "$3"
  _tpl_bytes
  while [ -n "$_tpl_r" ]; do
    "$1" "$3"
    _tpl_r=${_tpl_r#?}
  done
  _tpl_characters
}

# _tpl_replace_rest TABLE adds all of _tpl_r by od and awk, with a TABLE of byte numbers and replacements. The dot
# keeps $( ) from dropping line breaks.
_tpl_replace_rest() {
  # shellcheck disable=SC2016
  _tpl_r=$(_tpl_put "$_tpl_r" | command -p od -An -v -tu1 | LC_ALL=C command -p awk 'BEGIN {
    n = split(ARGV[1], t, " "); ARGC = 1
    for (i = 1; i < 256; i++) m[i] = sprintf(i > 127 && n % 2 ? t[n] : "%c", i)
    for (i = 1; i < n; i += 2) m[t[i]] = t[i + 1]
  } { for (i = 1; i <= NF; i++) printf "%s", m[$i] } END { printf "." }' "$1") || exit
  _tpl_v=$_tpl_v${_tpl_r%.} _tpl_r=
}

#: swap
# _tpl_swap CHARACTER REPLACEMENT, for a character of several bytes.
_tpl_swap() {
  _tpl_r=$_tpl_v _tpl_v=
  while _tpl_h=${_tpl_r%%"$1"*} && [ "$_tpl_h" != "$_tpl_r" ]; do
    _tpl_v=$_tpl_v$_tpl_h$2 _tpl_r=${_tpl_r#"$_tpl_h$1"}
  done
  _tpl_v=$_tpl_v$_tpl_r
}

#: percent
# _tpl_percent TABLE adds the first byte of _tpl_r to _tpl_v as %XX. Its number is found by its place in _tpl_high: the
# bytes above 127. A shell that sees whole characters finds no place.
_tpl_percent() {
  _tpl_h=${_tpl_r%"${_tpl_r#?}"}
  case ${_tpl_h:+.}$_tpl_high in .*"$_tpl_h"*) ;; *) _tpl_replace_rest "$1" && return ;; esac
  _tpl_h=${_tpl_high%%"$_tpl_h"*}
  set -- 0 1 2 3 4 5 6 7 8 9 A B C D E F
  eval "_tpl_v=\$_tpl_v%\${$((${#_tpl_h} / 16 + 9))}\${$((${#_tpl_h} % 16 + 1))}"
}

#: indent
# _tpl_indent BLANKS CR
_tpl_indent() {
  case $_tpl_v in
    *"$2$_tpl_nl") _tpl_v=${_tpl_v%??} ;;
    *"$_tpl_nl") _tpl_v=${_tpl_v%?} ;;
  esac
  if [ "${#_tpl_v}" -gt 16384 ]; then
    # shellcheck disable=SC2016
    _tpl_v=$(_tpl_put "$_tpl_v$_tpl_nl" | LC_ALL=C command -p awk -v "blanks=$1" \
      '{ printf "%s%s", (NR == 1 ? "" : /^\r?$/ ? "\n" : "\n" blanks), $0 } END { printf "." }') || exit
    _tpl_v=${_tpl_v%.}
    return
  fi
  _tpl_r=$_tpl_v _tpl_v=
  _tpl_bytes
  while :; do
    case $_tpl_r in *"$_tpl_nl"*) ;; *) break ;; esac
    _tpl_h=${_tpl_r%%"$_tpl_nl"*}$_tpl_nl
    _tpl_v=$_tpl_v$_tpl_h _tpl_r=${_tpl_r#"$_tpl_h"}
    case $_tpl_r in '' | "$2" | "$_tpl_nl"* | "$2$_tpl_nl"*) ;; *) _tpl_v=$_tpl_v$1 ;; esac
  done
  _tpl_characters
  _tpl_v=$_tpl_v$_tpl_r
}

#: choose
# _tpl_choose WHERE MESSAGE CHOICE... sets _tpl_choice to the place of _tpl_v among the choices, and writes nothing.
_tpl_choose() {
  _tpl_choice=-2
  for _tpl_h in "$@"; do
    if [ "$_tpl_choice" -ge 0 ] && [ ".$_tpl_h" = ".$_tpl_v" ]; then
      _tpl_v=
      return
    fi
    _tpl_choice=$((_tpl_choice + 1))
  done
  _tpl_stop "$1" "'$_tpl_v' $2"
}

#: data
# _tpl_data ANSWER NOW WAS WHERE NAME STRICT takes the JSON or YAML that tpl has made of NAME. NOW is a dot and the
# value of the variable NAME, if that is set. This fails if the variable is a scalar that the code has changed.
_tpl_data() {
  case $3:$1 in :* | m:?*) ;; *) [ "${3#?}" = "$2" ] || return 1 ;; esac
  case $1:$2$6 in
    [=]*) _tpl_v=${1#=} ;;
    !*) _tpl_stop "$4" "$5 ${1#!}" ;;
    :) _tpl_v=null ;;
    *) _tpl_stop "$4" "there is no data named $5${2:+; for a variable of the shell, write \$$5 |> quote}" ;;
  esac
}

#: scalar
# The characters are listed, because what a range holds depends on the locale.
_tpl_letters=abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ

# _tpl_scalar FILTER NOW WAS takes the current value of a scalar as JSON or YAML.
_tpl_scalar() {
  _tpl_v=${2#.}
  case $2:$3 in
    :*) _tpl_v=null ;;
    *) { [ "${3#s}" = "$3" ] && _tpl_is_typed; } || { [ "$1" = toyaml ] && _tpl_is_plain; } || _tpl_escape_quote ;;
  esac
}

# Whether _tpl_v is spelt as a boolean, or as a number that JSON and YAML both read: 0, -12, 1.50.
_tpl_is_typed() {
  case ${_tpl_v#-} in
    true | false) [ "${_tpl_v#-}" = "$_tpl_v" ] ;;
    '' | *[!0123456789.]* | .* | *. | *.*.* | 0[!.]*) return 1 ;;
  esac
}

# Whether YAML reads _tpl_v back as a string without quotes. This follows PLAIN_YAML in steps.ts.
_tpl_is_plain() {
  _tpl_h=${_tpl_v%%[!0123456789]*}
  case $_tpl_v in
    [YyNn] | [Yy][Ee][Ss] | [Nn][Oo] | [Oo][Nn] | [Oo][Ff][Ff] | [Nn][Uu][Ll][Ll]) return 1 ;;
    [Tt][Rr][Uu][Ee] | [Ff][Aa][Ll][Ss][Ee] | *' ' | *'  '*) return 1 ;;
    [Ee][0123456789]* | [Ee]-[0123456789]*) case ${_tpl_v#??} in *[!0123456789]*) ;; *) return 1 ;; esac ;;
    [123456789]*)
      case ${_tpl_v#"$_tpl_h"} in '' | *[!$_tpl_letters]*) return 1 ;; *) return 0 ;; esac
      ;;
  esac
  _tpl_h="${_tpl_letters}0123456789_./ -"
  case $_tpl_v in *[!$_tpl_h]*) return 1 ;; [$_tpl_letters/]*) return 0 ;; esac
  return 1
}

#: ask
# _tpl_look NAME sets _tpl_h to the size of a list or a map, and _tpl_r to the value of the variable.
_tpl_look() {
  _tpl_h= _tpl_r=
  case $1 in
    '' | [0123456789]* | *[!abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_]*) ;;
    *) eval "_tpl_h=\${_tpl_size_$1-} _tpl_r=\${$1-}" ;;
  esac
}

tpl_has() {
  _tpl_look "${1-}"
  case ${_tpl_h:-0}:$_tpl_r in 0: | 0:false) return 1 ;; esac
  return 0
}

tpl_count() {
  _tpl_look "${1-}"
  case $_tpl_h:$_tpl_r in
    : | :false | [0123456789]*) _tpl_put "${_tpl_h:-0}$_tpl_nl" ;;
    *) _tpl_fail 1 "${_tpl_at-}" "tpl_count: $1 is not a list or a map" && return 1 ;;
  esac
}

#: each
# _tpl_each ANSWER WHERE NAME STRICT sets _tpl_ids to the numbers of a loop's items, in a form that IFS will split.
# Where no form would do, IFS is put aside until the first round.
_tpl_ifs=
_tpl_each() {
  _tpl_ids=${1#=}
  case $1:$4 in
    [=]:* | :) return 0 ;;
    :*) _tpl_stop "$2" "there is no list or map named $3 (--strict)" ;;
    !*) _tpl_stop "$2" "$3 ${1#!}" ;;
  esac
  case ${IFS-' '} in
    '' | *[0-9]*) _tpl_ifs=.$IFS IFS=' ' ;;
    *' '*) ;;
    *) eval "set -- $_tpl_ids" && _tpl_ids="$*" ;;
  esac
}

# _tpl_item NUMBER sets the variables of an item. They are a hundred to a function, which a shell finds quickly.
_tpl_item() {
  [ -z "$_tpl_ifs" ] || IFS=${_tpl_ifs#.} _tpl_ifs=
  "_tpl_items${1%??}" "$1"
}

# _tpl_restore ITEM WORD gives back some of what a loop hid.
_tpl_restore() {
  case $2 in
    -*) eval "eval \"unset _tpl_no_ \${_tpl_set_$1-}\"" && { [ "$2" = - ] || _tpl_item "${2#-}"; } ;;
    !*) eval "unset ${2#!}" ;;
    *) eval "${2%%=*}=\${2#*=}" ;;
  esac
}

#: unpack
# What follows is for a program that stands alone, and does for it what tpl does for any other.
_tpl_dir=$(mktemp -d "${TMPDIR:-/tmp}/tpl-XXXXXXXX") || exit
case $_tpl_dir in /*) ;; *) _tpl_dir=$PWD/$_tpl_dir ;; esac

#: supervise
# Passes signals on to the process $1. One in the background ignores INT.
# shellcheck disable=SC2064
_tpl_forward() {
  for _tpl_h in HUP TERM USR1 USR2; do trap "_tpl_woken=1; kill -s $_tpl_h $1 2>/dev/null" "$_tpl_h"; done
  trap "_tpl_woken=1; kill $1 2>/dev/null" INT QUIT
}

# Waits for the process $1, clears up, and ends with its status or else with that of the first failure.
_tpl_await() {
  _tpl_forward "$1"
  while
    wait "$1" 2>/dev/null
    _tpl_v=$?
    [ "$_tpl_v" -gt 128 ] && kill -0 "$1" 2>/dev/null
  do :; done
  if [ -n "$_tpl_dir" ]; then
    [ "$_tpl_v" != 0 ] || [ ! -s "$_tpl_dir/failures" ] || IFS=' ' read -r _tpl_v _tpl_h <"$_tpl_dir/failures"
    command -p rm -rf "$_tpl_dir"
  fi
  exit "$_tpl_v"
}

#: relay
# Runs the program with its standard output on 8 and its input on 9. Writes its process id, its standard error, the
# failures that it reports on 7, and its status. tpl's own marks may come in the middle of a line.
_tpl_start() {
  _tpl_relayed=1
  (eval "$_tpl_program") <&9 2>&1 7>&1 >&8 8>&- 9<&- &
  echo "_tpl_pid $!"
  wait "$!" 2>/dev/null
  echo "_tpl_end $?"
}

# Whether the line in _tpl_v is a shell's message about a word that it cannot expand. Such a message has a position, as
# in "line 3: " or "[3]: ". yash gives none, nor does mksh after its mark, nor zsh on the first line of a function.
_tpl_is_fault() {
  case ${ZSH_VERSION:+zsh:}$_tpl_v in
    *': parameter `'*"' is not set") return 0 ;;
    *[0-9]': '* | *[0-9]']: '* | [EW]': '* | zsh:*': '*': '*) ;;
    *) return 1 ;;
  esac
  case $_tpl_v in
    *': parameter not set'* | *': unbound variable') return 0 ;;
    *"$0: "*'arithmetic expression: '* | *"$0: "*'arithmetic syntax error') return 0 ;;
    *"$0: "*'(error token is '*) return 0 ;;
  esac
  return 1
}

# Passes that standard error on. A subshell that meets an unset variable leaves no other trace than its message.
_tpl_relay() {
  _tpl_r=0 _tpl_part= _tpl_first=
  while _tpl_woken= && IFS= read -r _tpl_v || [ -n "$_tpl_woken" ]; do
    _tpl_v=$_tpl_part$_tpl_v _tpl_part=
    case $_tpl_v in
      *'_tpl_pid '*)
        _tpl_forward "${_tpl_v##* }"
        _tpl_part=${_tpl_v%_tpl_pid *}
        continue
        ;;
      *'_tpl_failed '*)
        _tpl_first=${_tpl_first:-${_tpl_v##* }} _tpl_part=${_tpl_v%_tpl_failed *}
        continue
        ;;
      *'_tpl_end '*)
        command printf %s "${_tpl_v%_tpl_end *}" >&2
        [ "${_tpl_v##* }" = 0 ] || exit "${_tpl_v##* }"
        [ -z "$_tpl_first" ] || exit "$_tpl_first"
        [ "$_tpl_r" = 0 ] || echo 'tpl: a word cannot be expanded (--strict)' >&2
        exit "$_tpl_r"
        ;;
      *': '*) ! _tpl_is_fault || _tpl_r=1 ;;
    esac
    [ -n "$_tpl_woken" ] || command printf '%s\n' "$_tpl_v" >&2
  done
  exit 1
}
