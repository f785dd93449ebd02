# shellcheck shell=sh
# All that a head prints. Only _pl_print_and_exit writes to stdout, which is the program's.

# Usage: _pl_fail PROBLEM REMEDY
_pl_fail() {
  printf 'pylaunch: error: %s\nhint: %s\n' "$1" "$2" >&2
  exit 1
}

_pl_say() {
  printf 'pylaunch: %s\n' "$@" >&2
}

_pl_say_if_verbose() {
  [ -z "$_pl_verbose" ] || _pl_say "$@"
}

# Ends a start that was asked for an answer, and not to run the program.
_pl_print_and_exit() {
  printf '%s\n' "$1"
  trap - EXIT
  exit 0
}
