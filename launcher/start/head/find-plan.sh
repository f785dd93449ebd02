# shellcheck shell=sh
# On a cold launch, finds the binary's runfiles and follows the plan in them, if there is one.

# Usage: _pl_try_plan ARGUMENT...
# If there is a plan and this returns, _pl_problem and _pl_remedy say why it could not be followed.
_pl_try_plan() {
  _pl_problem='' _pl_remedy=''
  _pl_find_plan
  [ -n "$_pl_plan_file" ] || return 0
  _pl_read_wanted_python
  _pl_load_shared_code && _pl_follow_plan </dev/null && eval "$_pl_answer"
  # Node would plan with the few runfiles that a local test has. Even its Python may be incomplete.
  ! _pl_runfile "$_pl_source" "$_pl_runfiles_path.launch.local" ||
    _pl_fail "$_pl_target was built with --@pylaunch//bazel:local_tests, and cannot start here: $_pl_problem" \
      'run it on the machine that built it, outside a hermetic sandbox, or build it without that flag'
  _pl_say_if_verbose "$_pl_problem; trying Node"
}

# Reads _pl_near and _pl_runfiles_path. Sets:
#   _pl_source      The runfiles tree or manifest.
#   _pl_variable    The caller's variable that named it, if any, and _pl_anchor to that value.
#   _pl_plan_file   The plan, or nothing.
_pl_find_plan() {
  _pl_plan_file=''
  # Bazel refreshes only the outer tree when it builds a binary as another's data.
  [ "${RUNFILES_DIR-}/$_pl_runfiles_path" -ef "$_pl_self" ] && _pl_holds_binary "$RUNFILES_DIR" RUNFILES_DIR && return
  _pl_holds_binary "$_pl_near" ||
    _pl_holds_binary "${_pl_near}_manifest" ||
    _pl_holds_binary "$_pl_near/MANIFEST" ||
    _pl_holds_binary "${RUNFILES_DIR-}" RUNFILES_DIR ||
    _pl_holds_binary "${RUNFILES_MANIFEST_FILE-}" RUNFILES_MANIFEST_FILE
}

# Usage: _pl_holds_binary SOURCE [VARIABLE]. Whether a tree or a manifest has this binary or its plan.
_pl_holds_binary() {
  _pl_source=$1 _pl_anchor=$1 _pl_variable=${2-}
  if _pl_runfile "$1" "$_pl_runfiles_path.launch.plan"; then _pl_plan_file=$_pl_found; else _pl_runfile "$1" "$_pl_runfiles_path"; fi
}

# Sets _pl_wanted_python. The second line of a plan names the interpreter of the settings, which
# beats the toolchain's.
_pl_read_wanted_python() {
  _pl_line='' _pl_wanted_python=''
  { read -r _pl_line && IFS= read -r _pl_wanted_python; } 2>/dev/null <"$_pl_plan_file"
  case $_pl_line in 'pylaunch-plan '?' '????????????????) ;; *) _pl_wanted_python='' ;; esac
  _pl_wanted_python=${_pl_wanted_python:-${_pl_build_python:-python3}}
  # Bazel's default toolchain would only run the python3 on PATH.
  case $_pl_wanted_python in *bazel_tools/tools/python/py3wrapper.sh) _pl_wanted_python=python3 ;; esac
}
