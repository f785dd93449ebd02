# shellcheck shell=sh disable=SC2015,SC2034,SC2154,SC3013
# No saved launch holds. With a plan in the runfiles, the binary's own Python writes the venv.
_pl_item=${_pl_target#@} _pl_problem='' _pl_file=''
_pl_item=${_pl_item#@}
_pl_own=${_pl_item%%//*} _pl_item=${_pl_item#*//}
_pl_own=${_pl_own:-${_pl_workspace:-_main}}/${_pl_item%%:*}
_pl_own=${_pl_own%/}/${_pl_item#*:}

# Whether the tree or manifest $1 has this binary's plan, or at least this binary.
_pl_holds() {
  _pl_source=$1 _pl_via=${2-}
  _pl_runfile "$1" "$_pl_own.launch.plan" && _pl_file=$_pl_found || _pl_runfile "$1" "$_pl_own"
}
{ [ "${RUNFILES_DIR-}/$_pl_own" -ef "$_pl_self" ] && _pl_holds "$RUNFILES_DIR" folder; } ||
  _pl_holds "$_pl_near" || _pl_holds "${_pl_near}_manifest" || _pl_holds "$_pl_near/MANIFEST" ||
  _pl_holds "${RUNFILES_DIR-}" folder || _pl_holds "${RUNFILES_MANIFEST_FILE-}" manifest

if [ -n "$_pl_file" ]; then
  _pl_asked=''
  { read -r _pl_item && IFS= read -r _pl_asked; } 2>/dev/null <"$_pl_file"
  case $_pl_item in 'pylaunch-plan 1 '????????????????) ;; *) _pl_asked='' ;; esac
  _pl_asked=${_pl_asked:-${_pl_wanted:-python3}}
  case $_pl_asked in
    /*) _pl_found=$_pl_asked ;;
    # Bazel's default toolchain would only run the python3 on PATH.
    *bazel_tools/tools/python/py3wrapper.sh) _pl_asked=python3 && _pl_which python3 ;;
    */*)
      _pl_runfile "$_pl_source" "${_pl_asked#*/../}" ||
        { _pl_item=${_pl_asked#*/../} && _pl_runfile "$_pl_source" "${_pl_item%/*}/$_pl_found"; }
      ;;
    *) _pl_which "$_pl_asked" ;;
  esac
  case $_pl_found in /*) ;; *) _pl_found=$PWD/$_pl_found ;; esac
  if ! { [ -f "$_pl_found" ] && [ -x "$_pl_found" ]; }; then
    _pl_problem="cannot find the interpreter $_pl_asked for the plan $_pl_file"
    _pl_remedy='install it, correct PATH or the Python toolchain, or build the target again'
  elif _pl_write "$_pl_found" writer.main "$_pl_near" "$_pl_key" "$_pl_own" "$_pl_source" "$_pl_via" "$_pl_file" "$_pl_asked"; then
    eval "${_pl_launch#*#pylaunch:answer}"
  else
    _pl_problem="$_pl_python cannot follow the plan $_pl_file: ${_pl_launch##*[[:cntrl:]]}"
    _pl_remedy='use Python 3.8 or later, and check that the binary was copied whole'
  fi
  [ -z "$_pl_verbose" ] || printf 'pylaunch: %s\n' "$_pl_problem; trying Node" >&2
fi
