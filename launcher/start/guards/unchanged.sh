# shellcheck shell=sh disable=SC2154,SC3013
# Whether none of these paths beneath $_pl_in is newer than $_pl_stamp.
_pl_unchanged() {
  # Unlike [, this word is no pattern that bash would try to expand.
  for _pl_item; do test "$_pl_in/$_pl_item" -nt "$_pl_stamp" && return 1; done
  [ -e "$_pl_stamp" ]
}
