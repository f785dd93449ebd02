# shellcheck shell=sh
# Freshness checks that a launch would find the same interpreter, and that a shim would pick the same.

# Usage: _pl_finds NAME PYTHON. Whether PATH leads to that interpreter again, by whatever spelling.
_pl_finds() {
  # A wrapper may have changed PATH since it was found.
  [ -z "$_pl_wrapper" ] || { [ "$_pl_wrapper" -ef "$2" ] && return; }
  _pl_which "$1" && [ "$_pl_found" -ef "$2" ] || return 1
  # A venv's python is the same file as its base's, with other packages.
  set -- "${_pl_found%/*}/../pyvenv.cfg" "${2%/*}/../pyvenv.cfg"
  [ "$1" -ef "$2" ] || { [ ! -e "$1" ] && [ ! -e "$2" ]; }
}

# Usage: _pl_chooses SHIM CHOICE
_pl_chooses() {
  _pl_read_choice "$1"
  test "$_pl_choice" = "$2"
}
