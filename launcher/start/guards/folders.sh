# shellcheck shell=sh disable=SC2154,SC3013
# Like _pl_unchanged, for folders with $_pl_count entries. One may have gained a __pycache__.
_pl_folders() {
  for _pl_item; do
    [ "$_pl_in/$_pl_item" -nt "$_pl_stamp" ] || continue
    _pl_item=$_pl_in/$_pl_item
    [ -d "$_pl_item/__pycache__" ] && ! [ "$_pl_item" -nt "$_pl_item/__pycache__" ] || return 1
    set -- "$_pl_item"/*
    [ $# = $((_pl_count + 1)) ] || return 1
  done
  [ -e "$_pl_stamp" ]
}
