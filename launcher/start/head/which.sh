# shellcheck shell=sh
# Looks for a command on PATH, where `command -v` would need a fork.

# Usage: _pl_which NAME. Sets _pl_found.
_pl_which() {
  _pl_list_rest=$PATH:
  while [ -n "$_pl_list_rest" ]; do
    _pl_list_item=${_pl_list_rest%%:*} _pl_list_rest=${_pl_list_rest#*:}
    _pl_found=${_pl_list_item:-.}/$1
    [ -x "$_pl_found" ] && [ -f "$_pl_found" ] && return
  done
  _pl_found=''
  return 1
}
