# shellcheck shell=sh disable=SC2154
# Puts the path of the runfile $2, by the tree or manifest $1, into $_pl_found.
_pl_runfile() {
  _pl_found=$1/$2
  [ -f "$1" ] || { [ -n "$1" ] && [ -e "$_pl_found" ]; return; }
  case $2 in
    *' '*) _pl_item=" $(printf '%s\n' "$2" | command -p sed 's/\\/\\b/g; s/ /\\s/g') " ;;
    *) _pl_item="$2 " ;;
  esac
  _pl_found=$(command -p grep -F -m 1 -e "$_pl_item" -- "$1" 2>/dev/null)
  _pl_found=${_pl_found#*"$_pl_item"}
  _pl_found=${_pl_found%[[:cntrl:]]}
  case $_pl_found in /*) [ -e "$_pl_found" ] ;; *) return 1 ;; esac
}
