# shellcheck shell=sh
# Freshness checks that compare mtimes. The shell can compare a file only with another file, so the
# writer saves each mtime as an empty file, a STAMP.

# Usage: _pl_has_mtime FILE STAMP
_pl_has_mtime() {
  test -e "$1" && test -e "$2" && ! test "$1" -ot "$2" && ! test "$1" -nt "$2"
}

# Usage: _pl_are_no_newer STAMP DIRECTORY PATH...
_pl_are_no_newer() {
  _pl_stamp=$1 _pl_top=$2
  shift 2
  for _pl_inner; do test "$_pl_top/$_pl_inner" -nt "$_pl_stamp" && return 1; done
  test -e "$_pl_stamp"
}
