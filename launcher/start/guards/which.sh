# shellcheck shell=sh
# Puts the first command of this name on PATH into $_pl_found. `command -v` would need a fork.
_pl_which() {
  _pl_rest=$PATH:
  while [ -n "$_pl_rest" ]; do
    _pl_found=${_pl_rest%%:*} _pl_rest=${_pl_rest#*:}
    _pl_found=${_pl_found:-.}/$1
    [ -x "$_pl_found" ] && [ -f "$_pl_found" ] && return
  done
  _pl_found=''
  return 1
}
