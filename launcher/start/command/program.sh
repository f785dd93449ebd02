# shellcheck shell=sh disable=SC2034,SC2154
# Puts the program in front of the caller's arguments, unless the binary is to act as a bare Python.
if [ "${PYLAUNCH_AS_PYTHON:-0}" = 0 ]; then
  if [ -n "$_pl_module" ]; then
    set -- -m "$_pl_module" "$@"
  else
    # The runfiles of an editable run may lack a main file that the build made.
    [ -z "${_pl_built_root-}" ] || [ -e "$_pl_main" ] || _pl_main=$_pl_built_root${_pl_main#"$_pl_root"}
    # rules_python's precompiling may leave only the bytecode.
    [ -z "$_pl_may_be_compiled" ] || [ -e "$_pl_main" ] || _pl_main=${_pl_main}c
    set -- "$_pl_main" "$@"
  fi
  _pl_tool=${COVERAGE_DIR:+${_pl_tool:-${PYTHON_COVERAGE-}}}
  [ -z "$_pl_tool$_pl_skips_site" ] || set -- "$_pl_run_script" "$_pl_tool" "$@"
  # An empty value is rules_python's way to turn safe path off. The start-up hook then acts on it.
  [ -n "${PYTHONSAFEPATH-unset}" ] || _pl_safe=-Xpylaunch
else
  _pl_safe=''
fi
