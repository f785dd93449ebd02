# shellcheck shell=sh
# With --build_python_zip, rules_python puts this file in front of a zip of its own, which any
# Python can start. Such a binary has no runfiles beside it.

# Usage: _pl_try_foreign_zip ARGUMENT... Returns only if this is no such zip.
# Reads the variables of _pl_read_header.
_pl_try_foreign_zip() {
  [ "$_pl_is_zip" = 1 ] && [ -n "$_pl_second_stage" ] || return 0
  # A stock stub in Python never runs here, since Python looks in the zip. One in shell does, with unzip.
  [ "$_pl_stock_language" != shell ] || ! command -v unzip >/dev/null || _pl_exec_stock "$@"
  _pl_restore_paths
  case $_pl_build_python in /*) [ ! -x "$_pl_build_python" ] || exec "$_pl_build_python" "$_pl_self" "$@" ;; esac
  for _pl_command in "${_pl_build_python##*/}" python3; do
    case $_pl_command in python*) ! command -v "$_pl_command" >/dev/null || exec "$_pl_command" "$_pl_self" "$@" ;; esac
  done
  # The only Python is the one in the zip.
  _pl_unzipped=$(mktemp -d) || exit
  trap 'rm -rf "$_pl_unzipped"' EXIT
  unzip -q -d "$_pl_unzipped" "$_pl_self" </dev/null >/dev/null 2>&1
  [ -x "$_pl_unzipped/runfiles/$_pl_build_python" ] ||
    _pl_fail "cannot find Python to run $_pl_self, nor unzip its own ($_pl_build_python)" 'install python3 or unzip'
  "$_pl_unzipped/runfiles/$_pl_build_python" "$_pl_self" "$@"
  exit
}
