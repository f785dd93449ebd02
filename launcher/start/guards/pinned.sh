# shellcheck shell=sh disable=SC2154,SC3013
# Whether the file $1 is dated between the plan's stamps $2 and $3.
_pl_pinned() {
  set -- "$1" "$_pl_plan.$2" "$_pl_plan.$3"
  [ -e "$1" ] && [ -e "$2" ] && [ -e "$3" ] && ! [ "$1" -ot "$2" ] && ! [ "$1" -nt "$3" ]
}
