# shellcheck shell=sh
# The last step of every launch: sets the program's environment, and execs the venv's Python.

. ./extra-arguments.sh
. ./hide-pythonpath.sh
. ./library-path.sh

# Usage: _pl_start ARGUMENT...
# Reads what writer/command.py assigns:
#   _pl_root, _pl_built_root   The runfiles. The second is set in an editable run, which has both.
#   _pl_venv, _pl_python       The venv and its interpreter.
#   _pl_safe                   The flag that keeps the main file's real directory off sys.path.
#   _pl_interpreter_flags      More flags, as quoted words.
#   _pl_env_command            An `env` command for names that the shell cannot export, as quoted words.
#   _pl_hides_pythonpath       Set for an isolated binary.
#   and those of _pl_find_program and _pl_extend_library_paths.
_pl_start() {
  _pl_split_extra_arguments
  set -f
  if [ -n "${PYLAUNCH_AS_PYTHON-}" ]; then
    _pl_safe=''
  else
    _pl_find_program
    if [ -n "$_pl_module" ]; then set -- -m "$_pl_module" "$@"; else set -- "$_pl_main" "$@"; fi
    [ -z "$_pl_coverage_tool$_pl_skips_site" ] || set -- "$_pl_runner" "$_pl_coverage_tool" "$@"
  fi
  # shellcheck disable=SC2086 # These are split into words, and otherwise stay text.
  set -- $_pl_debugger "$@"
  [ -z "$_pl_interpreter_flags" ] || eval "set -- $_pl_interpreter_flags \"\$@\""
  # shellcheck disable=SC2086
  set -- ${PYLAUNCH_WRAPPER-} "$_pl_python" $_pl_safe $_pl_extra_flags "$@"
  set +f

  [ -z "$_pl_hides_pythonpath" ] || _pl_hide_pythonpath
  _pl_extend_library_paths
  _pl_export_runfiles
  unset RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS PYLAUNCH_AS_PYTHON
  export PATH="$_pl_venv/bin${PATH:+:$PATH}"

  _pl_say_if_verbose "exec $*"
  [ -z "$_pl_env_command" ] || eval "set -- $_pl_env_command \"\$@\""
  # A caller that only wants to learn the command names a function instead.
  "${_pl_last_step-exec}" "$@"
}

# Reads _pl_module, _pl_may_be_compiled, _pl_skips_site and _pl_runner (hook/run.py).
# Corrects _pl_main, _pl_coverage_tool and _pl_safe for this launch.
_pl_find_program() {
  # The runfiles of an editable run may lack a main file that the build made.
  [ -z "$_pl_built_root" ] || [ -e "$_pl_main" ] || _pl_main=$_pl_built_root${_pl_main#"$_pl_root"}
  # rules_python's precompiling may leave only the bytecode.
  [ -z "$_pl_may_be_compiled" ] || [ -e "$_pl_main" ] || _pl_main=${_pl_main}c
  _pl_coverage_tool=${COVERAGE_DIR:+${_pl_coverage_tool:-${PYTHON_COVERAGE-}}}
  # An empty value is rules_python's way to turn safe path off. The start-up hook then acts on it.
  [ -n "${PYTHONSAFEPATH-unset}" ] || _pl_safe=-Xpylaunch
}

# Reads _pl_root.
_pl_export_runfiles() {
  [ "${JAVA_RUNFILES-}" -ef "$_pl_root" ] || unset JAVA_RUNFILES
  [ "${PYTHON_RUNFILES-}" -ef "$_pl_root" ] || unset PYTHON_RUNFILES
  unset RUNFILES_MANIFEST_FILE RUNFILES_MANIFEST_ONLY
  export RUNFILES_DIR="$_pl_root"
}
