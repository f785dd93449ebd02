# shellcheck shell=sh disable=SC2154,SC3013
# Whether none of these paths beneath $_pl_in is newer than $_pl_stamp.
_pl_unchanged() {
  # For a long list, one ls that sorts the stamp first is quicker than the loop. The paths
  # start with ./ and so win a tie, which matters where ls compares whole seconds.
  if [ $# -gt 150 ]; then
    _pl_item=$({ cd -P -- "$_pl_in" && LC_ALL=C command -p ls -1dLt -- "$_pl_stamp" "$@"; } 2>/dev/null)
    case $_pl_item in "$_pl_stamp"*) return 0 ;; esac
  fi
  for _pl_item; do [ "$_pl_in/$_pl_item" -nt "$_pl_stamp" ] && return 1; done
  [ -e "$_pl_stamp" ]
}
