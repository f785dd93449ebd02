# shellcheck shell=sh disable=SC2154
# rules_python puts this file in front of a zip of its own, which any Python can start.
if [ "$_pl_zip" = 1 ] && [ -n "$_pl_stage" ]; then
  case $_pl_wanted in /*) [ ! -x "$_pl_wanted" ] || exec "$_pl_wanted" "$_pl_self" "$@" ;; esac
  for _pl_item in "${_pl_wanted##*/}" python3; do
    case $_pl_item in python*) ! command -v "$_pl_item" >/dev/null || exec "$_pl_item" "$_pl_self" "$@" ;; esac
  done
  # The only Python is the one in the zip.
  _pl_item=$(mktemp -d) || exit
  trap 'rm -rf "$_pl_item"' EXIT
  unzip -q -d "$_pl_item" "$_pl_self" </dev/null >/dev/null 2>&1
  [ -x "$_pl_item/runfiles/$_pl_wanted" ] ||
    _pl_fail "cannot find Python to run $_pl_self, nor unzip its own ($_pl_wanted)" 'install python3 or unzip'
  "$_pl_item/runfiles/$_pl_wanted" "$_pl_self" "$@"
  exit
fi
