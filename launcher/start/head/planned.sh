# shellcheck shell=sh disable=SC2034,SC2154,SC3013
# No saved launch holds. With a plan, the binary's own Python writes the venv.
_pl_problem='' _pl_plan_file=''

# Usage: _pl_holds_binary SOURCE [VARIABLE]
# Whether a tree or a manifest, which that variable may have named, has this binary or its plan.
_pl_holds_binary() {
  _pl_source=$1 _pl_anchor=$1 _pl_variable=${2-}
  if _pl_runfile "$1" "$_pl_key.launch.plan"; then _pl_plan_file=$_pl_found; else _pl_runfile "$1" "$_pl_key"; fi
}

_pl_find_plan() {
  # Bazel refreshes only the outer tree when it builds a binary as another's data.
  [ "${RUNFILES_DIR-}/$_pl_key" -ef "$_pl_self" ] && _pl_holds_binary "$RUNFILES_DIR" RUNFILES_DIR && return
  _pl_holds_binary "$_pl_near" ||
    _pl_holds_binary "${_pl_near}_manifest" ||
    _pl_holds_binary "$_pl_near/MANIFEST" ||
    _pl_holds_binary "${RUNFILES_DIR-}" RUNFILES_DIR ||
    _pl_holds_binary "${RUNFILES_MANIFEST_FILE-}" RUNFILES_MANIFEST_FILE
}

# The second line of a plan names the interpreter of the settings, which beats the build's.
_pl_read_wanted_python() {
  _pl_line='' _pl_wanted_python=''
  { read -r _pl_line && IFS= read -r _pl_wanted_python; } 2>/dev/null <"$_pl_plan_file"
  case $_pl_line in 'pylaunch-plan '[12]' '????????????????) ;; *) _pl_wanted_python='' ;; esac
  _pl_wanted_python=${_pl_wanted_python:-${_pl_build_python:-python3}}
  # Bazel's default toolchain would only run the python3 on PATH.
  case $_pl_wanted_python in *bazel_tools/tools/python/py3wrapper.sh) _pl_wanted_python=python3 ;; esac
}

# Puts the path of $_pl_wanted_python into $_pl_found.
_pl_find_python() {
  # The wrapper may have changed PATH since it was found.
  _pl_found=$_pl_wrapper
  [ -z "$_pl_found" ] || return 0
  case $_pl_wanted_python in
    /*) _pl_found=$_pl_wanted_python ;;
    */*)
      _pl_python_key=${_pl_wanted_python#*/../}
      # In a manifest, python3 may be a relative link to its neighbour.
      _pl_runfile "$_pl_source" "$_pl_python_key" || _pl_runfile "$_pl_source" "${_pl_python_key%/*}/$_pl_found"
      ;;
    *) _pl_which "$_pl_wanted_python" ;;
  esac
  [ -f "$_pl_found" ] && [ -x "$_pl_found" ]
}

# Puts the file with the writer and the planner into $_pl_sections. toolchain.bzl fills in the
# placeholder if that is a runfile, which all binaries share, and not this file.
_pl_find_shared_code() {
  _pl_shared_code='%pylaunch_planner%'
  case $_pl_shared_code in %*) return 0 ;; esac
  { _pl_runfile "${_pl_source-}" "$_pl_shared_code" || _pl_any_runfile "$_pl_shared_code"; } && _pl_sections=$_pl_found
}

# The writer can just as well run in the second pass, and the wrapper $_pl_found then runs only once.
# A version manager's shim is left to the writer, which may spare later launches that step.
_pl_may_enter_wrapper_first() {
  case $_pl_found in */shims/*) return 1 ;; esac
  [ -n "$_pl_plan_file" ] && [ -z "$_pl_wrapped${PYLAUNCH_PREPARE-}" ] && _pl_is_script "$_pl_found"
}

# Has the venv written for $_pl_plan_file, or else for the plan on stdin. Like _pl_write, it gives
# $_pl_answer, or else $_pl_problem and $_pl_remedy.
_pl_follow_plan() {
  if ! _pl_find_python; then
    _pl_problem="cannot find the interpreter $_pl_wanted_python for the plan $_pl_plan_file"
    _pl_remedy='install it, correct PATH or the Python toolchain, or build the target again'
    return 1
  fi
  if _pl_may_enter_wrapper_first; then
    # shellcheck disable=SC2016 # The caller evaluates it, with the program's stdin.
    _pl_answer='_pl_enter_wrapper "$_pl_found" "$_pl_source" "$@"'
    return
  fi
  _pl_interpreter=$_pl_found
  if ! _pl_find_shared_code; then
    _pl_problem="the launcher's code is missing from the runfiles: $_pl_shared_code"
    _pl_remedy='build the target again, or copy its runfiles whole'
    return 1
  fi
  _pl_write "$_pl_interpreter" writer.launch "binary=$_pl_self" "name=$_pl_name" "key=$_pl_key" \
    "near=$_pl_near" "source=$_pl_source" "variable=$_pl_variable" "anchor=$_pl_anchor" \
    "plan_file=$_pl_plan_file" "wanted_python=$_pl_wanted_python" \
    "editable=$_pl_editable" "workspace_name=${_pl_workspace:-_main}"
}

_pl_is_local_test() {
  _pl_runfile "$_pl_source" "$_pl_key.launch.local"
}

# Node would plan with the few runfiles that there are. Even the interpreter may be incomplete.
_pl_fail_local_test() {
  _pl_fail "$_pl_target was built with --@pylaunch//bazel:local_tests, and cannot start here: $_pl_problem" \
    'run it on the machine that built it, outside a hermetic sandbox, or build it without that flag'
}

_pl_find_plan
if [ -n "$_pl_plan_file" ]; then
  _pl_read_wanted_python
  _pl_follow_plan </dev/null && eval "$_pl_answer"
  ! _pl_is_local_test || _pl_fail_local_test
  _pl_say_if_verbose "$_pl_problem; trying Node"
fi
