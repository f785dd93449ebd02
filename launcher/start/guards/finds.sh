# shellcheck shell=sh disable=SC2154,SC3013
# Usage: _pl_finds NAME PYTHON. Whether PATH leads to that interpreter again, by whatever spelling.
_pl_finds() {
  _pl_which "$1" && [ "$_pl_found" -ef "$2" ] || return 1
  # A venv's python is the same file as its base's, with other packages.
  set -- "${_pl_found%/*}/../pyvenv.cfg" "${2%/*}/../pyvenv.cfg"
  [ "$1" -ef "$2" ] || { [ ! -e "$1" ] && [ ! -e "$2" ]; }
}
