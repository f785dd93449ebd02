# shellcheck shell=sh
# Whether the folder $1 has $2 entries, bytecode aside, and all are among the /NAMES/ of $3.
_pl_lists() {
  _pl_count=$2
  for _pl_item in "$1"/*; do
    _pl_item=${_pl_item#"$1"}
    case $3 in
      *"$_pl_item/"*) _pl_count=$((_pl_count - 1)) ;;
      *) case $_pl_item in /__pycache__ | '/*') ;; *) return 1 ;; esac ;;
    esac
  done
  [ "$_pl_count" = 0 ]
}
