# shellcheck shell=sh disable=SC2034,SC2154
# Runs the module $2 of this file with the Python $1. Puts its answer, or else all that was printed,
# into $_pl_launch. $_pl_loader is writer/load.py.
_pl_write() {
  _pl_python=$1 _pl_choice='' _pl_item=''
  shift
  read -r _pl_item 2>/dev/null <"$_pl_python"
  case $_pl_item/$_pl_python in '#!'* | */shims/*) _pl_choose_by "$_pl_python" ;; esac
  # An interpreter that needs PYTHONHOME does not start isolated.
  for _pl_flags in -IBSc -BSc; do
    _pl_launch=$(
      set -- "$_pl_python" "$_pl_flags" "$_pl_loader" "$_pl_self" "$@" "$_pl_python" "$_pl_choice" "$_pl_named" "$_pl_temp"
      export PWD
      [ -n "$_pl_choice" ] || exec "$@" </dev/null 2>&1
      command -p env | "$@" 2>&1
    )
    case $_pl_launch in *'#pylaunch:answer'*) return ;; esac
  done
  return 1
}
