# shellcheck shell=sh
# On a cold launch, has the binary's own Python create the venv that a plan describes.

# Reads the variables of _pl_find_plan and _pl_wanted_python. With no _pl_plan_file, the plan comes
# on stdin. Sets _pl_answer, or else fails and sets _pl_problem and _pl_remedy.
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
  _pl_write "$_pl_found" writer.launch "binary=$_pl_self" "name=$_pl_name" "runfiles_path=$_pl_runfiles_path" \
    "near=$_pl_near" "source=$_pl_source" "variable=$_pl_variable" "anchor=$_pl_anchor" \
    "plan_file=$_pl_plan_file" "wanted_python=$_pl_wanted_python" \
    "editable=$_pl_editable" "workspace_name=$_pl_workspace"
}

# Sets _pl_found to the path of _pl_wanted_python.
_pl_find_python() {
  # The wrapper may have changed PATH since it was found.
  _pl_found=$_pl_wrapper
  [ -z "$_pl_found" ] || return 0
  case $_pl_wanted_python in
    /*) _pl_found=$_pl_wanted_python ;;
    */*)
      _pl_python_runfile=${_pl_wanted_python#*/../}
      # In a manifest, python3 may be a relative symlink to its neighbour.
      _pl_runfile "$_pl_source" "$_pl_python_runfile" || _pl_runfile "$_pl_source" "${_pl_python_runfile%/*}/$_pl_found"
      ;;
    *) _pl_which "$_pl_wanted_python" ;;
  esac
  [ -f "$_pl_found" ] && [ -x "$_pl_found" ]
}

# Whether _pl_found is a wrapper that can run before the writer, and then runs only once.
# A version manager's shim is left to the writer, which lets later launches skip it.
_pl_may_enter_wrapper_first() {
  case $_pl_found in */shims/*) return 1 ;; esac
  [ -n "$_pl_plan_file" ] && [ -z "$_pl_wrapped${PYLAUNCH_PREPARE-}" ] && _pl_is_script "$_pl_found"
}
