# shellcheck shell=sh
# Puts the first command of this name on PATH into $_pl_found. `command -v` would need a fork.
_pl_which() {
  _pl_folders_left=$PATH:
  while [ -n "$_pl_folders_left" ]; do
    _pl_folder=${_pl_folders_left%%:*} _pl_folders_left=${_pl_folders_left#*:}
    _pl_found=${_pl_folder:-.}/$1
    [ -x "$_pl_found" ] && [ -f "$_pl_found" ] && return
  done
  _pl_found=''
  return 1
}
