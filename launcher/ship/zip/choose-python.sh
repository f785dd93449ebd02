# shellcheck shell=sh disable=SC2034,SC2154
# Puts the host's Python into $_pl_host: the wrapper that has just run, else the one that was given
# this file, else the build's.
_pl_choose() {
  for _pl_host in "$_pl_wrapper" "$_pl_given" "$_pl_wanted" python3 python; do
    case $_pl_host in
      '') ;;
      */*) [ -x "$_pl_host" ] && return ;;
      *) _pl_which "$_pl_host" && _pl_host=$_pl_found && return ;;
    esac
  done
  _pl_host=''
}
! _pl_is_on PYLAUNCH_EDITABLE "${PYLAUNCH_EDITABLE-}" ||
  _pl_fail "PYLAUNCH_EDITABLE needs a workspace, and a zip app has none: $_pl_self" 'unset it, or run the binary itself'
_pl_given=${PYLAUNCH_APP_PYTHON-}
unset PYLAUNCH_APP_PYTHON
[ -n "$_pl_bundled" ] || _pl_choose
export PYLAUNCH_APP="$_pl_self"
