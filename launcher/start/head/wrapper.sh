# shellcheck shell=sh
# An interpreter may be a wrapper, which sets things up and then starts Python. It runs at every
# launch: the head starts it, and its Python starts the head again through behind-wrapper.py.

_pl_behind_wrapper=$(cat ./behind-wrapper.py)
_pl_line_break='
'

# In that second pass, sets _pl_wrapper to the wrapper, and _pl_wrapped to these lines: the wrapper,
# the real Python, and any flags that the wrapper added. Otherwise both are empty.
_pl_read_wrapper_state() {
  _pl_wrapped=${PYLAUNCH_WRAPPED-}
  unset PYLAUNCH_WRAPPED
  _pl_wrapper=${_pl_wrapped%%"$_pl_line_break"*}
}

# Usage: _pl_is_wrapped_as WRAPPED RUNFILES ARGUMENT...
# For a saved launch, with the $_pl_wrapped that it was saved for. Starts its wrapper if that is due.
_pl_is_wrapped_as() {
  _pl_saved_wrapped=$1
  shift
  if [ -n "$_pl_saved_wrapped" ] && [ -z "$_pl_wrapped" ]; then
    _pl_enter_wrapper "${_pl_saved_wrapped%%"$_pl_line_break"*}" "$@"
  fi
  [ "$_pl_wrapped" = "$_pl_saved_wrapped" ]
}

# Usage: _pl_enter_wrapper WRAPPER RUNFILES ARGUMENT... Does not return.
_pl_enter_wrapper() {
  _pl_wrapper=$1
  _pl_export_for_wrapper "$2"
  shift 2
  _pl_say_if_verbose "running the wrapper $_pl_wrapper"
  if [ -n "${_pl_report_descriptor-}" ]; then
    # A debugger is waiting for the command, which from-python.sh reports.
    # shellcheck disable=SC3028 # Only bash gets here.
    set -- -c "$BASH_EXECUTION_STRING" "$_pl_self" "${_pl_given_python-}" "${_pl_given_file-}" "$_pl_report_descriptor" "$@"
  else
    set -- "$_pl_self" "$@"
  fi
  export LD_PRELOAD
  trap - EXIT
  exec "$_pl_wrapper" -BSc "$_pl_behind_wrapper" "$_pl_wrapper" "${BASH:-/bin/sh}" ${BASH:+-p} "$@"
}

# Usage: _pl_export_for_wrapper RUNFILES. A wrapper may look for its Python in that tree or manifest.
_pl_export_for_wrapper() {
  if [ -d "$1" ]; then
    unset RUNFILES_MANIFEST_FILE
    export RUNFILES_DIR="$1"
  elif [ -f "$1" ]; then
    export RUNFILES_MANIFEST_FILE="$1"
  fi
  # These describe the caller's Python.
  unset PYTHONEXECUTABLE __PYVENV_LAUNCHER__ PYTHONHOME
  export PATH
}

# Usage: _pl_prepend_to_path DIRECTORY. A version manager's shim does so, and is skipped.
_pl_prepend_to_path() {
  PATH=$1:$PATH
}
