# shellcheck shell=sh disable=SC2015,SC2034,SC2154,SC3013,SC3028,SC3065,SC3067
# Sources each plan for $_pl_key. One that holds execs the program, and one that does not returns.
_pl_try() {
  _pl_cache=$_pl_base/pylaunch-v1
  _pl_plans=$_pl_cache/plans/$_pl_key
  [ -d "$_pl_plans" ] && [ -z "${PYLAUNCH_PREPARE-}" ] || return 0
  # No builtin reads a mode, but a folder that still has our sticky bit is as we made it.
  [ -O "$_pl_base" ] && [ -O "$_pl_cache" ] && [ -k "$_pl_cache" ] && [ -O "$_pl_plans" ] && [ -k "$_pl_plans" ] &&
    _pl_mine=-O || { _pl_inspect && _pl_mine=-f; } || return 0
  for _pl_plan in "$_pl_plans"/*.sh; do
    # A plan arrives by rename, so one that is newer than its folder was edited.
    test "$_pl_mine" "$_pl_plan" && ! [ "$_pl_plan" -nt "$_pl_plans" ] || continue
    _pl_why=''
    # shellcheck disable=SC1090
    . "$_pl_plan"
    [ -z "$_pl_verbose" ] || [ -z "$_pl_why" ] || printf 'pylaunch: %s\n' "$_pl_why changed since $_pl_plan" >&2
  done
}

# The slow and exact test, for a cache that root prepared.
_pl_inspect() {
  (cd -P -- "$_pl_plans" && command -p ls -ldn ../../.. ../.. .. . ./*.sh || echo failed) 2>/dev/null |
    while read -r _pl_mode _pl_item _pl_owner _pl_item; do
      [ "$_pl_owner" = 0 ] || [ "$_pl_owner" = "${EUID:-$(command -p id -u)}" ] || exit 1
      case $_pl_mode/$_pl_item in d????????t*' ../../..') ;; ?????w* | ????????w*) exit 1 ;; esac
    done
}

case ${XDG_CACHE_HOME-} in /*) _pl_base=$XDG_CACHE_HOME/pylaunch ;; *) _pl_base=${HOME:+$HOME/.cache/pylaunch} ;; esac
[ -d "${TMPDIR-}" ] && _pl_temp=$TMPDIR || _pl_temp=/tmp
if [ -n "${TEST_TMPDIR-}" ]; then
  _pl_item=${TEST_TMPDIR%/}
  _pl_base=${_pl_item%"${_pl_item##*/}"}pylaunch-${EUID:-$(command -p id -u)}
  case $_pl_base in /*/*) ;; /*) _pl_base='' ;; esac
  case $_pl_temp/ in "$_pl_item"/*) _pl_temp=/tmp ;; esac
fi
_pl_base=${PYLAUNCH_CACHE:-${RULES_PYTHON_EXTRACT_ROOT:-$_pl_base}}
_pl_named=$_pl_base
[ -z "$_pl_base" ] || _pl_try "$@"
_pl_base=$_pl_temp/pylaunch-${EUID:-$(command -p id -u)}
if [ -O "$_pl_base" ] && [ -k "$_pl_base" ]; then
  _pl_try "$@"
elif [ -e "$_pl_base" ] || [ -h "$_pl_base" ]; then
  for _pl_base in "$_pl_base"*; do [ -O "$_pl_base" ] && _pl_try "$@"; done
fi

_pl_fail() {
  printf 'pylaunch: error: %s\nhint: %s\n' "$1" "$2" >&2
  exit 1
}
