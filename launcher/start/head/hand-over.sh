# shellcheck shell=sh disable=SC2086
# Usage: _pl_hand_over RUNFILES PYTHON ARGUMENT...
# The planner's answer for a layout that it does not know: this does what rules_python's stub would.
_pl_hand_over() {
  [ -z "${_pl_editable-}" ] || _pl_fail "PYLAUNCH_EDITABLE needs a venv, which $0 cannot have" 'unset it, or update pylaunch'
  export LD_PRELOAD RUNFILES_DIR="$1" PYTHONSAFEPATH="${PYTHONSAFEPATH-1}"
  _pl_python=$2 _pl_extra_flags=${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-}
  shift 2
  unset RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS RUNFILES_MANIFEST_FILE RUNFILES_MANIFEST_ONLY
  set -f
  exec "$_pl_python" $_pl_extra_flags "$@"
}
