# shellcheck shell=sh
# Freshness checks for images and archives, where every version of a file may have the same mtime.

# Usage: _pl_has_header COUNT TEXT. Whether the binary's first lines, joined, are that text.
_pl_has_header() {
  _pl_lines_left=$1 _pl_header=''
  while [ $((_pl_lines_left -= 1)) -ge 0 ] && IFS= read -r _pl_line; do
    _pl_header=$_pl_header$_pl_line
  done <"$_pl_self"
  [ "$_pl_header" = "$2" ]
}

# Usage: _pl_have_sums SUMS FILE... An image may lack the cksum that was there when it was built.
_pl_have_sums() {
  _pl_sums=$(shift && command -p cksum "$@" 2>/dev/null) || return 0
  [ "$_pl_sums" = "$1" ]
}

# Usage: _pl_lists DIRECTORY COUNT /NAME/NAME/. Whether the directory has just these, bytecode aside.
_pl_lists() {
  _pl_names_left=$2
  for _pl_inner in "$1"/*; do
    _pl_inner=${_pl_inner#"$1"}
    case $3 in
      *"$_pl_inner/"*) _pl_names_left=$((_pl_names_left - 1)) ;;
      *) case $_pl_inner in /__pycache__ | '/*') ;; *) return 1 ;; esac ;;
    esac
  done
  [ "$_pl_names_left" = 0 ]
}
