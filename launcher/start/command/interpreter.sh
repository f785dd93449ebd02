# shellcheck shell=sh disable=SC2154,SC3013
# Sets the last variables, and puts the interpreter and its first flags in front of "$@".
[ "${JAVA_RUNFILES-}" -ef "$_pl_root" ] || unset JAVA_RUNFILES
[ "${PYTHON_RUNFILES-}" -ef "$_pl_root" ] || unset PYTHON_RUNFILES
unset RUNFILES_MANIFEST_FILE RUNFILES_MANIFEST_ONLY
unset RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS PYLAUNCH_AS_PYTHON
export RUNFILES_DIR="$_pl_root" PATH="$_pl_venv/bin${PATH:+:$PATH}"
set -f
# shellcheck disable=SC2086 # These are split into words, and otherwise stay text.
set -- ${PYLAUNCH_WRAPPER-} "$_pl_python" $_pl_safe $_pl_extra_flags "$@"
set +f
[ -z "$_pl_verbose" ] || printf 'pylaunch: %s\n' "exec $*" >&2
