# shellcheck shell=sh disable=SC2154,SC3013
# Whether none of these paths beneath $_pl_in is newer than $_pl_stamp.
_pl_unchanged() {
  for _pl_item; do [ "$_pl_in/$_pl_item" -nt "$_pl_stamp" ] && return 1; done
  [ -e "$_pl_stamp" ]
}
