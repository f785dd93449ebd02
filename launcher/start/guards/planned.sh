# shellcheck shell=sh disable=SC2015,SC2034,SC2154,SC3013
# The first tests of a planned binary's saved launch: the head would find all the same again.
[ "$_pl_self" -ef "$_pl_binary" ] && [ "$_pl_near" -ef "$_pl_sighted" ] || return 0
_pl_why='the runfiles, the plan or the interpreter'
case $_pl_via in
  '') ! [ "${RUNFILES_DIR-}/$_pl_own" -ef "$_pl_self" ] || [ "${RUNFILES_DIR-}" -ef "$_pl_source" ] ;;
  folder) [ "${RUNFILES_DIR-}" -ef "$_pl_source" ] ;;
  *) [ "${RUNFILES_MANIFEST_FILE-}" -ef "$_pl_source" ] ;;
esac || return 0
[ -r "$_pl_file" ] && read -r _pl_item <"$_pl_file" && [ "$_pl_item" = "$_pl_line" ] || return 0
