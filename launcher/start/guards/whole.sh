# shellcheck shell=sh disable=SC2034,SC2154,SC3067
# Whether the entry $1 has its canary and the saved launch's owner, and the paths in it are no newer.
_pl_whole() {
  _pl_in=$1 _pl_stamp=$_pl_plan _pl_why='the cache'
  shift
  [ -e "$_pl_in/.pylaunch/canary" ] && { [ -O "$_pl_in" ] || [ ! -O "$_pl_plan" ]; } && _pl_unchanged "$@"
}
