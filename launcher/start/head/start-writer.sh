# shellcheck shell=sh disable=SC2034,SC2154
# Starts the writer, whose side of this is writer/shell.py. $_pl_loader is writer/load.py.
_pl_sections=$_pl_self _pl_wrapper_seconds=20

# Usage: _pl_write PYTHON MODULE NAME=VALUE...
# Puts the module's answer, which is shell, into $_pl_answer. If there is none, it fails and sets
# $_pl_problem and $_pl_remedy. Python may be started several times, and stdin is read only by the
# start that answers.
_pl_write() {
  case $1 in /*) _pl_found_python=$1 ;; *) _pl_found_python=$PWD/$1 ;; esac
  _pl_started_python=$_pl_found_python _pl_wrapper='' _pl_wrapper_exports='' _pl_line=''
  shift
  read -r _pl_line 2>/dev/null <"$_pl_found_python"
  case $_pl_line/$_pl_found_python in '#!'* | */shims/*) _pl_look_behind_wrapper || return ;; esac
  _pl_ask _pl_run_python "$@" || return
  [ "$_pl_answer" != '#pylaunch:wrapper' ] || { _pl_look_behind_wrapper && _pl_ask _pl_run_python "$@"; }
}

# Runs a wrapper once, to learn $_pl_started_python and what the wrapper does on the way there.
_pl_look_behind_wrapper() {
  _pl_read_choice "$_pl_found_python"
  _pl_ask _pl_run_wrapper writer.wrapper "choice=$_pl_choice" && eval "$_pl_answer"
}

# Usage: _pl_ask RUNNER MODULE NAME=VALUE...
_pl_ask() {
  _pl_runner=$1
  shift
  # An interpreter that needs PYTHONHOME does not start isolated.
  for _pl_flags in -IBSc -BSc; do
    _pl_output=$(
      exec 2>&1
      # These would tell Python that it is another one.
      unset PYTHONEXECUTABLE __PYVENV_LAUNCHER__
      export PATH PWD
      "$_pl_runner" "$_pl_started_python" "$_pl_flags" "$_pl_loader" "$_pl_sections" "$@" \
        "pid=$$" "named_cache=$_pl_named_cache" "temp_folder=$_pl_temp" \
        "found_python=$_pl_found_python" "started_python=$_pl_started_python" "wrapper=$_pl_wrapper"
    )
    _pl_status=$?
    case $_pl_output in
      *'#pylaunch:answer'*)
        _pl_answer=${_pl_output#*'#pylaunch:answer'?}
        return 0
        ;;
      *'File "<string>"'*) break ;;
    esac
    # Other flags help neither a writer that failed, as above, nor one that was killed.
    [ "$_pl_status" -le 128 ] || break
  done
  _pl_problem="does not answer as a Python interpreter: $_pl_found_python${_pl_output:+: }${_pl_output##*[[:cntrl:]]}"
  _pl_remedy="use Python 3.8 or later, check that it runs \"-c pass\" within $_pl_wrapper_seconds seconds, and that this file was copied whole"
  return 1
}

_pl_run_python() {
  eval "$_pl_wrapper_exports"
  exec "$@"
}

_pl_run_wrapper() {
  # A wrapper in the runfiles may look for its Python there.
  if [ -d "${_pl_source-}" ]; then
    unset RUNFILES_MANIFEST_FILE
    export RUNFILES_DIR="$_pl_source"
  elif [ -f "${_pl_source-}" ]; then
    export RUNFILES_MANIFEST_FILE="$_pl_source"
  fi
  # In bash 3.2, `command -p` would give these another PATH. macOS has no timeout.
  _pl_timeout=$(command -pv timeout) && set -- "$_pl_timeout" -s KILL "$_pl_wrapper_seconds" "$@"
  _pl_env=$(command -pv env)
  { "$_pl_env" -0 2>/dev/null || "$_pl_env"; } | "$@"
}
