# shellcheck shell=sh
# The head of a zip app: the shell code that runs when the app starts. start/head/main.sh explains
# how the build joins these files.

# head.ts assigns these in front of this file:
#   _pl_name       The name of the app's saved launches.
#   _pl_declared   Its format, identity, number of members and size, which the unpacker checks.
#   _pl_wanted     The build's interpreter, if the app brings none.
#   _pl_bundled    The member that is its own interpreter, and _pl_pattern all members of that.
: "${_pl_name=} ${_pl_declared=} ${_pl_wanted=} ${_pl_bundled=} ${_pl_pattern=}"

. ../../start/head/begin.sh
. ../../start/head/warm.sh
. ./choose-python.sh
. ./freshness.sh

_pl_begin "$@"
! _pl_is_on PYLAUNCH_EDITABLE "${PYLAUNCH_EDITABLE-}" ||
  _pl_fail "PYLAUNCH_EDITABLE needs a workspace, and a zip app has none: $_pl_self" 'unset it, or run the binary itself'
export PYLAUNCH_APP="$_pl_self"
_pl_app_python=${PYLAUNCH_APP_PYTHON-}
unset PYLAUNCH_APP_PYTHON
[ -n "$_pl_bundled" ] || _pl_choose_host_python
_pl_find_cache_directories

# 1. A warm launch.
_pl_try_saved_launches "$@"

. ../../start/head/start-writer.sh
. ./unpack.sh

# 2. Unpack the app. The shell reads this whole block before it runs any of it, so the head is whole.
{
  trap - EXIT
  _pl_sections=$_pl_self
  ! _pl_unpack_somehow || eval "$_pl_answer"
  if _pl_was_replaced; then
    [ -z "$_pl_app_python" ] || export PYLAUNCH_APP_PYTHON="$_pl_app_python"
    exec "${BASH:-/bin/sh}" ${BASH:+-p} "$PYLAUNCH_APP" "$@"
  fi
  _pl_fail "$_pl_problem" "$_pl_remedy"
}
