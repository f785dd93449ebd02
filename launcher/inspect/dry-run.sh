# shellcheck shell=sh
# For `pylaunch explain`: calls _pl_start, with a function in the place of its exec.

# dry-run.ts assigns this in front of this file, and all that a saved launch would.
: "${_pl_shown=}"
# shellcheck source=../start/head/saved-launch.example.sh
. /dev/null

. ../start/head/messages.sh
. ../start/command/start.sh

# Prints the values of the variables that _pl_shown names, and then the command.
_pl_print_launch() {
  for _pl_shown_name in $_pl_shown; do eval "printf '%s\\0' \"\$$_pl_shown_name\""; done
  printf '%s\0' "$@"
}

_pl_verbose='' _pl_last_step=_pl_print_launch
_pl_start
