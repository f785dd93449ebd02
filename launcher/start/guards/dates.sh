# shellcheck shell=sh disable=SC3013
# The tests of dates in a saved launch. All guards say `test`, since bash
# would try to expand the word `[` as a pattern.

# Usage: _pl_has_date FILE STAMP. The shell can compare a date only with that of another file.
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
