# shellcheck shell=sh disable=SC2154
# Usage: _pl_read_choice SHIM. Puts all that pyenv, asdf or Xcode pick a Python by into $_pl_choice.
_pl_read_choice() {
  _pl_choice=${PYENV_VERSION-}:${PYENV_DIR-}:${ASDF_PYTHON_VERSION-}:${DEVELOPER_DIR-}
  _pl_add_to_choice "${1%/*}/../version"
  _pl_add_to_choice "${HOME-}/.tool-versions"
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
