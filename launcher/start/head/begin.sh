# shellcheck shell=sh disable=SC2034,SC2086,SC3013,SC3028
# The start of every head. Only builtins run before a warm launch execs, since one fork costs more
# than all of this. Every variable has a prefix, or it would overwrite one of the caller's.
# bash is faster with bytes than with characters. This is not exported, so the program keeps its locale.
: "${LC_ALL=C}"
case $0 in
  /*) _pl_self=$0 ;;
  */*) _pl_self=$PWD/${0#./} ;;
  *) if [ -f "$0" ]; then _pl_self=$PWD/$0; else _pl_self=$(command -v -- "$0"); fi ;;
esac
# If stderr is closed, bash opens this file in its place and leaves it there.
! [ /dev/fd/2 -ef "$_pl_self" ] || exec 2>&-

# A preloaded sanitizer would report the leaks of this shell and of Node, and fail them. So the head
# starts again without it, and exports the variable only when it starts the program.
case ${LD_PRELOAD-} in *san[.-]*)
  export PYLAUNCH_PRELOAD="$LD_PRELOAD"
  unset LD_PRELOAD
  exec "${BASH:-/bin/sh}" ${BASH:+-p} "$0" "$@"
  ;;
esac
[ -z "${PYLAUNCH_PRELOAD-}" ] || { LD_PRELOAD=$PYLAUNCH_PRELOAD && unset PYLAUNCH_PRELOAD; }

# With no PATH, bash makes one up that ends in the working folder.
case ${PATH-} in
  '') PATH=${PATH-/usr/local/bin:/usr/bin:/bin} ;;
  *:.) "$(command -pv printenv)" PATH >/dev/null 2>&1 || PATH=${PATH%:.} ;;
esac

# Undo what a launcher further out added.
case $PATH${PYLAUNCH_ADDED_LIBRARY_PATH+/pylaunch-v} in */pylaunch-v*)
  # For stock/exec.sh.
  _pl_given_path=$PATH _pl_given_added=${PYLAUNCH_ADDED_LIBRARY_PATH-}
  _pl_given_ld=${LD_LIBRARY_PATH-} _pl_given_dyld=${DYLD_LIBRARY_PATH-}
  # A binary's venv has the first of these files, and a zip app's the second.
  _pl_is_launch_venv() {
    case $1 in */pylaunch-v[0-9]*/*) ;; *) return 1 ;; esac
    [ -e "$1/.pylaunch/used" ] || [ -e "$1/.pylaunch/launch.sh" ]
  }
  # Puts the list $1 into $_pl_kept, less the venvs and the entries of the list $2.
  _pl_without() {
    _pl_folders_left=$1: _pl_kept=''
    while [ -n "$_pl_folders_left" ]; do
      _pl_folder=${_pl_folders_left%%:*} _pl_folders_left=${_pl_folders_left#*:}
      if _pl_is_launch_venv "${_pl_folder%/bin}"; then _pl_is_nested=yes && continue; fi
      case :$2: in *:"${_pl_folder:-//}":*) continue ;; esac
      _pl_kept=$_pl_kept:$_pl_folder
    done
    _pl_kept=${_pl_kept#:}
  }
  _pl_without "$PATH" ''
  PATH=$_pl_kept
  if [ -n "$_pl_given_added" ]; then
    _pl_without "$_pl_given_ld" "$_pl_given_added"
    if [ -n "$_pl_kept" ]; then LD_LIBRARY_PATH=$_pl_kept; else unset LD_LIBRARY_PATH; fi
    _pl_without "$_pl_given_dyld" "$_pl_given_added"
    if [ -n "$_pl_kept" ]; then DYLD_LIBRARY_PATH=$_pl_kept; else unset DYLD_LIBRARY_PATH; fi
  fi
  unset PYLAUNCH_ADDED_LIBRARY_PATH
  ;;
esac
