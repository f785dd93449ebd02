# shellcheck shell=sh disable=SC2154
# The tests of a saved launch that do not go by dates.

# Usage: _pl_has_header COUNT TEXT. Whether the binary's first lines, joined, are that text.
_pl_has_header() {
  _pl_count=$1 _pl_header=''
  while [ $((_pl_count -= 1)) -ge 0 ] && IFS= read -r _pl_line; do
    _pl_header=$_pl_header$_pl_line
  done <"$_pl_self"
  [ "$_pl_header" = "$2" ]
}

# Usage: _pl_have_sums SUMS FILE... An image may lack the cksum that was there when it was built.
_pl_have_sums() {
  _pl_sums=$(shift && command -p cksum "$@" 2>/dev/null) || return 0
  [ "$_pl_sums" = "$1" ]
}

# Usage: _pl_lists FOLDER COUNT /NAME/NAME/. Whether the folder has just these, bytecode aside.
_pl_lists() {
  _pl_count=$2
  for _pl_inner in "$1"/*; do
    _pl_inner=${_pl_inner#"$1"}
    case $3 in
      *"$_pl_inner/"*) _pl_count=$((_pl_count - 1)) ;;
      *) case $_pl_inner in /__pycache__ | '/*') ;; *) return 1 ;; esac ;;
    esac
  done
  [ "$_pl_count" = 0 ]
}
