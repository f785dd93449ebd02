# shellcheck shell=sh
# Looks up single runfiles on a cold launch, before any Python runs.

# Generated from constants.json.
_pl_max_line_length=65536

# Usage: _pl_runfile SOURCE PATH. SOURCE is a runfiles tree or a manifest. Sets _pl_found.
_pl_runfile() {
  _pl_found=$1/$2
  [ ! -f "$1" ] || _pl_look_up "$@" || return
  [ -n "$1" ] && [ -e "$_pl_found" ]
}

# Usage: _pl_any_runfile PATH. Tries all runfiles that may be this binary's. Sets _pl_found.
_pl_any_runfile() {
  for _pl_candidate in "$_pl_near" "${RUNFILES_DIR-}" "${_pl_near}_manifest" "$_pl_near/MANIFEST" "${RUNFILES_MANIFEST_FILE-}"; do
    _pl_runfile "$_pl_candidate" "$1" && return
  done
}

# Usage: _pl_grep_in_little_memory FILE OPTION... It succeeds even if no line matches.
# grep holds a whole line in memory, however long that is.
_pl_grep_in_little_memory() (
  _pl_searched_file=$1 _pl_max_kilobytes=32768
  shift
  # shellcheck disable=SC3045 # Every shell in use has it.
  ulimit -d "$_pl_max_kilobytes"
  command -p grep -a -F "$@" -- "$_pl_searched_file"
  [ $? -le 1 ]
) 2>/dev/null

# Usage: _pl_look_up MANIFEST PATH. Sets _pl_found.
_pl_look_up() {
  # A line with escapes starts with a space.
  _pl_escaped=$2
  case $2 in *[\ \\]*) _pl_escaped=$(printf '%s\n' "$2" | command -p sed 's/\\/\\b/g; s/ /\\s/g') ;; esac
  # grep cannot tie a fixed text to the start of a line, so the patterns below do.
  _pl_lines=$(_pl_grep_in_little_memory "$1" -e "$2 " -e " $_pl_escaped ") || {
    # Under an emulator, grep may not even start with that limit.
    [ -r "$1" ] && _pl_grep_in_little_memory /dev/null -e x &&
      _pl_fail "$1: a line is longer than $_pl_max_line_length characters" 'build the target again'
    _pl_lines=$(command -p grep -a -F -e "$2 " -e " $_pl_escaped " -- "$1" 2>/dev/null)
  }
  _pl_lines=$_pl_line_break$_pl_lines
  case $_pl_lines in
    *"$_pl_line_break $_pl_escaped "*)
      _pl_found=${_pl_lines#*"$_pl_line_break $_pl_escaped "}
      _pl_found=$(printf '%s\n' "${_pl_found%%"$_pl_line_break"*}" | command -p sed 's/\\b/\\\\/g')
      _pl_found=$(printf %b "$_pl_found")
      ;;
    *"$_pl_line_break$2 "*)
      _pl_found=${_pl_lines#*"$_pl_line_break$2 "}
      _pl_found=${_pl_found%%"$_pl_line_break"*}
      ;;
    *) return 1 ;;
  esac
  # The manifest may have been saved with CRLF.
  _pl_found=${_pl_found%[[:cntrl:]]}
  case $_pl_found in /*) ;; *) return 1 ;; esac
}
