# shellcheck shell=sh
# What every head starts with, in a launcher and in a zip app.

# bash is faster with bytes than with characters. This is not exported, so the program keeps its locale.
: "${LC_ALL=C}"

. ./messages.sh
. ./outer-launcher.sh
. ./switches.sh
. ./wrapper.sh

# Usage: _pl_begin ARGUMENT... Sets _pl_self to the absolute path of this file.
_pl_begin() {
  case $0 in
    /*) _pl_self=$0 ;;
    */*) _pl_self=$PWD/${0#./} ;;
    *) if [ -f "$0" ]; then _pl_self=$PWD/$0; else _pl_self=$(command -v -- "$0"); fi ;;
  esac
  # If stderr is closed, bash opens this file in its place and leaves it there.
  ! [ /dev/fd/2 -ef "$_pl_self" ] || exec 2>&-
  _pl_hold_back_sanitizer "$@"
  # With no PATH, bash makes one up that ends in the working directory.
  case ${PATH-} in
    '') PATH=${PATH-/usr/local/bin:/usr/bin:/bin} ;;
    *:.) "$(command -pv printenv)" PATH >/dev/null 2>&1 || PATH=${PATH%:.} ;;
  esac
  _pl_undo_outer_launcher
  _pl_read_switches "$@"
  _pl_read_wrapper_state
}

# Usage: _pl_hold_back_sanitizer ARGUMENT...
# A preloaded sanitizer would report the leaks of this shell and of Node, and fail them. So the head
# starts again without it, and exports the variable only when it starts the program.
_pl_hold_back_sanitizer() {
  case ${LD_PRELOAD-} in *san[.-]*)
    export PYLAUNCH_PRELOAD="$LD_PRELOAD"
    unset LD_PRELOAD
    exec "${BASH:-/bin/sh}" ${BASH:+-p} "$0" "$@"
    ;;
  esac
  [ -z "${PYLAUNCH_PRELOAD-}" ] || { LD_PRELOAD=$PYLAUNCH_PRELOAD && unset PYLAUNCH_PRELOAD; }
}
