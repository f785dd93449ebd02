# shellcheck shell=sh disable=SC2154,SC3013
# The end of every launch. "$@" is all that follows the interpreter's own flags.
[ "${JAVA_RUNFILES-}" -ef "$_pl_root" ] || unset JAVA_RUNFILES
[ "${PYTHON_RUNFILES-}" -ef "$_pl_root" ] || unset PYTHON_RUNFILES
unset RUNFILES_MANIFEST_FILE RUNFILES_MANIFEST_ONLY
export RUNFILES_DIR="$_pl_root" PATH="$_pl_venv/bin${PATH:+:$PATH}"
if [ -n "${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-}${PYLAUNCH_WRAPPER-}" ]; then
  set -f
  # shellcheck disable=SC2086 # These are split into words, and otherwise stay text.
  set -- ${PYLAUNCH_WRAPPER-} "$_pl_python" "$_pl_safe" ${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-} "$@"
  set +f
else
  set -- "$_pl_python" "$_pl_safe" "$@"
fi
unset RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS
[ -z "$_pl_verbose" ] || printf 'pylaunch: %s\n' "exec $*" >&2
