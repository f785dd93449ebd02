# shellcheck shell=sh
# For `pylaunch explain`: calls _pl_start, with a function in the place of its exec.

# Prints the values of the variables that $_pl_shown names, and then the command.
_pl_print_launch() {
  for _pl_variable in $_pl_shown; do eval "printf '%s\\0' \"\$$_pl_variable\""; done
  printf '%s\0' "$@"
}

_pl_verbose='' _pl_last_step=_pl_print_launch
_pl_start
