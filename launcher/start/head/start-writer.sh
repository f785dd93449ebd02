# shellcheck shell=sh
# Starts the writer, the Python program that creates venvs, on a cold launch. writer/shell.py is
# the other side of this exchange.

_pl_loader=$(cat ../writer/load.py)

# Usage: _pl_write PYTHON MODULE NAME=VALUE...
# Reads _pl_sections, the file that holds the module. Sets _pl_answer to the shell that the module
# prints, or else fails and sets _pl_problem and _pl_remedy. Python may be started several times,
# and only the start that answers reads stdin.
_pl_write() {
  case $1 in /*) _pl_found_python=$1 ;; *) _pl_found_python=$PWD/$1 ;; esac
  shift
  _pl_started_python=$_pl_found_python _pl_choice=''
  if [ -n "$_pl_wrapped" ]; then
    _pl_started_python=${_pl_wrapped#*"$_pl_line_break"}
    _pl_started_python=${_pl_started_python%%"$_pl_line_break"*}
  elif _pl_is_script "$_pl_found_python"; then
    _pl_ask_through_wrapper "$@"
    return
  fi
  _pl_ask _pl_run_python "$@" || return
  # Only the writer can tell that a compiled program is a wrapper.
  [ "$_pl_answer" != '#pylaunch:wrapper' ] || _pl_ask_through_wrapper "$@"
}

# Usage: _pl_is_script FILE
_pl_is_script() {
  _pl_line=''
  read -r _pl_line 2>/dev/null <"$1"
  case $_pl_line in '#!'*) return 0 ;; esac
  return 1
}

_pl_ask_through_wrapper() {
  _pl_read_choice "$_pl_found_python"
  _pl_ask _pl_run_wrapper "$@"
}

# Usage: _pl_ask FUNCTION MODULE NAME=VALUE... FUNCTION is one of the two below.
# Also sets _pl_output to all that Python printed.
_pl_ask() {
  _pl_run_function=$1
  shift
  # An interpreter that needs PYTHONHOME does not start isolated.
  for _pl_writer_flags in -IBSc -BSc; do
    _pl_output=$(
      exec 2>&1
      # These would tell Python that it is another one.
      unset PYTHONEXECUTABLE __PYVENV_LAUNCHER__
      export PATH PWD
      "$_pl_run_function" "$_pl_writer_flags" "$_pl_loader" "$_pl_sections" "$@" \
        "pid=$$" "named_cache=$_pl_named_cache" "temp_directory=$_pl_temp" \
        "found_python=$_pl_found_python" "started_python=$_pl_started_python" "choice=$_pl_choice"
    )
    _pl_writer_status=$?
    case $_pl_output in
      *'#pylaunch:answer'*)
        _pl_answer=${_pl_output#*'#pylaunch:answer'?}
        return 0
        ;;
      *'File "<string>"'*) break ;;
    esac
    # Other flags help neither a writer that failed, as above, nor one that was killed.
    [ "$_pl_writer_status" -le 128 ] || break
  done
  _pl_problem="does not answer as a Python interpreter: $_pl_found_python${_pl_output:+: }${_pl_output##*[[:cntrl:]]}"
  _pl_remedy='use Python 3.8 or later, check that it runs "-c pass", and that this file was copied whole'
  return 1
}

_pl_run_python() {
  export PYLAUNCH_WRAPPED="$_pl_wrapped"
  exec "$_pl_started_python" "$@"
}

_pl_run_wrapper() {
  _pl_export_for_wrapper "${_pl_source-}"
  exec "$_pl_found_python" -BSc "$_pl_behind_wrapper" "$_pl_found_python" '' "$@"
}
