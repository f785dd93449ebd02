# shellcheck shell=sh
# Finds the code that a cold launch needs beyond the head: shared.sh, the writer and the planner.

# toolchain.bzl fills in the placeholder if that code is a runfile, and not in this file.
_pl_shared_code='%pylaunch_planner%'

# Reads _pl_source. Sets _pl_sections to the file with the writer and the planner, or else fails
# and sets _pl_problem and _pl_remedy.
_pl_load_shared_code() {
  _pl_sections=$_pl_self
  case $_pl_shared_code in %*) return 0 ;; esac
  if ! _pl_runfile "$_pl_source" "$_pl_shared_code" && ! _pl_any_runfile "$_pl_shared_code"; then
    _pl_problem="the runfiles of $_pl_self lack $_pl_shared_code"
    _pl_remedy='build the target again, or copy its runfiles whole'
    return 1
  fi
  _pl_sections=$_pl_found
  # shellcheck source=/dev/null
  . "$_pl_sections"
}

# Usage: _pl_try_node ARGUMENT...
_pl_try_node() {
  if _pl_load_shared_code; then _pl_plan_with_node "$@"; else _pl_fall_back_to_stock "$@"; fi
}
