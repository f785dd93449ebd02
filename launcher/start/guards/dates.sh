# shellcheck shell=sh disable=SC2154,SC3013,SC3067
# The tests of dates in a saved launch, which is the file $_pl_saved. They say `test`, since bash
# would try to expand the word `[` as a pattern.

# Usage: _pl_has_date FILE STAMP
_pl_has_date() {
  test -e "$1" && test -e "$2" && ! test "$1" -ot "$2" && ! test "$1" -nt "$2"
}

# Usage: _pl_are_no_newer STAMP FOLDER PATH...
_pl_are_no_newer() {
  _pl_stamp=$1 _pl_folder=$2
  shift 2
  for _pl_inner; do test "$_pl_folder/$_pl_inner" -nt "$_pl_stamp" && return 1; done
  test -e "$_pl_stamp"
}

# Usage: _pl_is_whole ENTRY PATH...
_pl_is_whole() {
  _pl_entry=$1
  shift
  # This comes before the canary, so that a sweep sees the launch or the launch sees the sweep.
  # <> does not truncate, which on ext4 would wait for the disk.
  if { echo $$ 1<>"$_pl_entry/.pylaunch/used"; } 2>/dev/null; then
    # If the clock was set back, no change would look new.
    test "$_pl_saved" -nt "$_pl_entry/.pylaunch/used" && return 1
  fi
  test -s "$_pl_entry/.pylaunch/canary" || return 1
  # The head has made sure of the saved launch's owner, and the entry must have the same.
  test -O "$_pl_entry" || test ! -O "$_pl_saved" || return 1
  _pl_are_unchanged "$_pl_entry" "$@"
}

# Usage: _pl_are_unchanged FOLDER PATH... For what the writer made before it saved the launch.
_pl_are_unchanged() {
  _pl_folder=$1
  shift
  for _pl_inner; do
    test "$_pl_folder/$_pl_inner" -nt "$_pl_saved" && return 1
    # A power cut leaves a file empty, with its date.
    test -s "$_pl_folder/$_pl_inner" || test ! -f "$_pl_folder/$_pl_inner" || return 1
  done
}
