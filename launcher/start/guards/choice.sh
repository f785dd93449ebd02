# shellcheck shell=sh disable=SC2154
# Puts what a version manager would choose a Python by into $_pl_choice. $1 is a wrapper, which may
# be a manager's shim or may run one.
_pl_read_choice() {
  _pl_choice=${PYENV_VERSION-}:${ASDF_PYTHON_VERSION-}:${MISE_PYTHON_VERSION-}
  _pl_which python3
  case $1$_pl_found in */shims/*) ;; *) return 0 ;; esac
  _pl_add_to_choice "${1%/*}/../version"
  _pl_add_to_choice "${_pl_found%/*}/../version"
  _pl_add_nearest_to_choice .python-version
  _pl_add_nearest_to_choice .tool-versions
}

_pl_add_nearest_to_choice() {
  _pl_folder=$PWD/
  while [ -n "$_pl_folder" ]; do
    _pl_folder=${_pl_folder%/*}
    _pl_add_to_choice "$_pl_folder/$1" && return
  done
}

_pl_add_to_choice() {
  [ -f "$1" ] && [ -r "$1" ] || return 1
  while read -r _pl_line || [ -n "$_pl_line" ]; do _pl_choice=$_pl_choice:$_pl_line; done <"$1"
  return 0
}
