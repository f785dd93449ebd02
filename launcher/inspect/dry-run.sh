# shellcheck shell=sh disable=SC2034,SC2154
# Takes the place of a launch's exec. It prints the variables $_pl_shown and then the command.
_pl_verbose='' _pl_last_step=_pl_print_launch
_pl_print_launch() {
  for _pl_variable in $_pl_shown; do eval "printf '%s\\0' \"\$$_pl_variable\""; done
  printf '%s\0' "$@"
}
