# shellcheck shell=sh
# Reads the environment variables that switch something on, at the start of every launch.

# Usage: _pl_read_switches ARGUMENT... Sets _pl_verbose, and unsets each other switch that is off.
_pl_read_switches() {
  _pl_verbose=${RULES_PYTHON_BOOTSTRAP_VERBOSE-}
  [ -n "${PYLAUNCH_VERBOSE-}${PYLAUNCH_AS_PYTHON-}${PYLAUNCH_PREPARE-}" ] || return 0
  ! _pl_is_on PYLAUNCH_VERBOSE "${PYLAUNCH_VERBOSE-}" || _pl_verbose=1
  _pl_is_on PYLAUNCH_AS_PYTHON "${PYLAUNCH_AS_PYTHON-}" || unset PYLAUNCH_AS_PYTHON
  case ${PYLAUNCH_PREPARE-} in
    name | private | shared) ;;
    *) _pl_is_on PYLAUNCH_PREPARE "${PYLAUNCH_PREPARE-}" || unset PYLAUNCH_PREPARE ;;
  esac
  # Under `bazel test` either would end with 0 and run no test, unless Python is told what to run.
  if [ "$_pl_self" -ef "${TEST_SRCDIR-}/${TEST_WORKSPACE-}/${TEST_BINARY-}" ] && [ -z "${BUILD_WORKING_DIRECTORY-}${_pl_is_nested-}" ]; then
    _pl_idle_switch=${PYLAUNCH_PREPARE:+PYLAUNCH_PREPARE}
    [ $# != 0 ] || _pl_idle_switch=${_pl_idle_switch:-${PYLAUNCH_AS_PYTHON:+PYLAUNCH_AS_PYTHON}}
    [ -z "$_pl_idle_switch" ] || _pl_fail "with $_pl_idle_switch, the test would pass without running" 'unset it, or use bazel run'
  fi
}

# Usage: _pl_is_on NAME VALUE. Refuses a value that is neither on nor off.
_pl_is_on() {
  case $2 in
    1 | [Tt][Rr][Uu][Ee] | [Yy] | [Yy][Ee][Ss] | [Oo][Nn]) return 0 ;;
    '' | 0 | [Ff][Aa][Ll][Ss][Ee] | [Nn] | [Nn][Oo] | [Oo][Ff][Ff]) return 1 ;;
  esac
  _pl_fail "$1 is neither on nor off: $2" 'set it to 1 or 0, or to true or false'
}
