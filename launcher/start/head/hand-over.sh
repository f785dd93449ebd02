# shellcheck shell=sh
# For a release of rules_python whose layout the planner does not know.

# Usage: _pl_hand_over RUNFILES PYTHON ARGUMENT...
# The planner's answer calls this. It execs rules_python's second stage, as the stock stub would.
_pl_hand_over() {
  [ -z "${_pl_editable-}" ] || _pl_fail "PYLAUNCH_EDITABLE needs a venv, which $0 cannot have" 'unset it, or update pylaunch'
  export LD_PRELOAD RUNFILES_DIR="$1" PYTHONSAFEPATH="${PYTHONSAFEPATH-1}"
  _pl_stage_python=$2 _pl_stage_flags=${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-}
  shift 2
  unset RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS RUNFILES_MANIFEST_FILE RUNFILES_MANIFEST_ONLY
  set -f
  # shellcheck disable=SC2086 # The flags are split into words.
  exec "$_pl_stage_python" $_pl_stage_flags "$@"
}
