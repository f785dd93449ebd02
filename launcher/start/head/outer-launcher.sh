# shellcheck shell=sh
# When one binary starts another, the second removes what the first one's launcher has added to
# PATH and the library path. This runs at the start of every launch.

# Sets _pl_is_nested if there was such a launcher, and _pl_given_* to the old values, which the
# stock stub gets back.
_pl_undo_outer_launcher() {
  case $PATH${PYLAUNCH_ADDED_LIBRARY_PATH+/pylaunch-v} in */pylaunch-v*) ;; *) return 0 ;; esac
  _pl_given_path=$PATH _pl_given_added=${PYLAUNCH_ADDED_LIBRARY_PATH-}
  _pl_given_ld=${LD_LIBRARY_PATH-} _pl_given_dyld=${DYLD_LIBRARY_PATH-}
  _pl_filter_list "$PATH" ''
  PATH=$_pl_kept
  if [ -n "$_pl_given_added" ]; then
    _pl_filter_list "$_pl_given_ld" "$_pl_given_added"
    if [ -n "$_pl_kept" ]; then LD_LIBRARY_PATH=$_pl_kept; else unset LD_LIBRARY_PATH; fi
    _pl_filter_list "$_pl_given_dyld" "$_pl_given_added"
    if [ -n "$_pl_kept" ]; then DYLD_LIBRARY_PATH=$_pl_kept; else unset DYLD_LIBRARY_PATH; fi
  fi
  unset PYLAUNCH_ADDED_LIBRARY_PATH
}

# Usage: _pl_filter_list LIST UNWANTED
# Sets _pl_kept to the directories of LIST that are neither in UNWANTED nor of a launch's venv.
_pl_filter_list() {
  _pl_list_rest=$1: _pl_kept=''
  while [ -n "$_pl_list_rest" ]; do
    _pl_list_item=${_pl_list_rest%%:*} _pl_list_rest=${_pl_list_rest#*:}
    if _pl_is_launch_venv "${_pl_list_item%/bin}"; then _pl_is_nested=yes && continue; fi
    case :$2: in *:"${_pl_list_item:-//}":*) continue ;; esac
    _pl_kept=$_pl_kept:$_pl_list_item
  done
  _pl_kept=${_pl_kept#:}
}

# Usage: _pl_is_launch_venv DIRECTORY. A binary's venv has the first file, and a zip app's the second.
_pl_is_launch_venv() {
  case $1 in */pylaunch-v[0-9]*/*) ;; *) return 1 ;; esac
  [ -e "$1/.pylaunch/used" ] || [ -e "$1/.pylaunch/launch.sh" ]
}
