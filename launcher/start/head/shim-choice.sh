# shellcheck shell=sh
# The shims of pyenv, asdf and Xcode are slow, so a warm launch skips them while all that they pick
# a Python by is unchanged. This gathers those inputs.

# Usage: _pl_read_choice SHIM. Sets _pl_choice.
_pl_read_choice() {
  _pl_choice=${PYENV_VERSION-}:${PYENV_DIR-}:${ASDF_PYTHON_VERSION-}:${DEVELOPER_DIR-}
  _pl_add_to_choice "${1%/*}/../version"
  _pl_add_to_choice "${HOME-}/.tool-versions"
  _pl_add_nearest_to_choice .python-version
  _pl_add_nearest_to_choice .tool-versions
}

# Usage: _pl_add_nearest_to_choice NAME. Searches upwards from the working directory.
_pl_add_nearest_to_choice() {
  _pl_ancestor=$PWD/
  while [ -n "$_pl_ancestor" ]; do
    _pl_ancestor=${_pl_ancestor%/*}
    _pl_add_to_choice "$_pl_ancestor/$1" && return
  done
}

# Usage: _pl_add_to_choice FILE. Appends its lines to _pl_choice, or fails if there is no such file.
_pl_add_to_choice() {
  [ -f "$1" ] && [ -r "$1" ] || return 1
  while read -r _pl_line || [ -n "$_pl_line" ]; do _pl_choice=$_pl_choice:$_pl_line; done <"$1"
  return 0
}
