# shellcheck shell=sh
# Usage: _pl_fail PROBLEM REMEDY
_pl_fail() {
  printf 'pylaunch: error: %s\nhint: %s\n' "$1" "$2" >&2
  exit 1
}
