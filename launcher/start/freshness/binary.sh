# shellcheck shell=sh
# Freshness checks that a saved launch is this binary's, and that it would find the same runfiles again.

# Usage: _pl_is_binary BINARY NEAR. NEAR is what head/find-runfiles.sh found beside it.
_pl_is_binary() {
  test "$_pl_self" -ef "$1" && test "$_pl_near" -ef "$2"
}

# Usage: _pl_variable_names VARIABLE OPERATOR PATH. The operator is -ef, or = for a missing path.
_pl_variable_names() {
  eval "set -- \"\${$1-}\" \"\$2\" \"\$3\""
  test "$@"
}

# Usage: _pl_is_in_no_other_runfiles RUNFILES_PATH RUNFILES
# A caller that has this binary as its data would hand down its own runfiles, and those would win.
_pl_is_in_no_other_runfiles() {
  ! test "${RUNFILES_DIR-}/$1" -ef "$_pl_self" || test "$RUNFILES_DIR" -ef "$2"
}

# Usage: _pl_has_only_manifest RUNFILES_PATH. A later build may have made the runfiles tree.
_pl_has_only_manifest() {
  ! test -e "$_pl_near/$1"
}

# Usage: _pl_has_plan FILE LINE. The first line of a plan has the checksum of the rest.
_pl_has_plan() {
  test -r "$1" && read -r _pl_line <"$1" && test "$_pl_line" = "$2"
}
