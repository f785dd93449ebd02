# shellcheck shell=sh
# The head's part in an editable run, which takes the main repository from the workspace.

# Sets _pl_editable to the workspace if the run is editable, and otherwise to nothing.
_pl_read_editable_switch() {
  _pl_editable=''
  [ -z "${PYLAUNCH_PREPARE-}" ] && _pl_is_on PYLAUNCH_EDITABLE "${PYLAUNCH_EDITABLE-}" || return 0
  if [ -n "${TEST_SRCDIR-}" ] && [ -z "${BUILD_WORKING_DIRECTORY-}" ]; then
    _pl_fail 'bazel test refuses PYLAUNCH_EDITABLE, since it would cache a result that depends on undeclared files' \
      'unset it, or use bazel run'
  fi
  _pl_editable=${BUILD_WORKSPACE_DIRECTORY-}
  case $_pl_editable in /*) [ -d "$_pl_editable" ] ;; *) false ;; esac ||
    _pl_fail "PYLAUNCH_EDITABLE needs a workspace, and BUILD_WORKSPACE_DIRECTORY names none: $_pl_editable" \
      'start the binary with bazel run, or unset PYLAUNCH_EDITABLE'
}

# Usage: _pl_is_editable WORKSPACE, or with an empty word for an ordinary run. For a saved launch.
_pl_is_editable() {
  test "$_pl_editable" = "$1"
}

# Usage: _pl_enter_workspace TREE. TREE is the runfiles that show the workspace.
_pl_enter_workspace() {
  # A Python that starts the launcher again, to get new dependencies, keeps its directory.
  if [ "${PYLAUNCH_EDITABLE_PID-}" != $$ ]; then
    cd -- "$_pl_editable" || _pl_fail "cannot enter the workspace: $_pl_editable" 'check its permissions'
  fi
  # Tells the start-up hook that this is the launched Python, and not a child.
  export PYLAUNCH_EDITABLE_PID=$$
  [ -z "${TEST_SRCDIR-}" ] || export TEST_SRCDIR="$1"
  # A binary among the data finds the workspace through these runfiles, and no other should.
  unset PYLAUNCH_EDITABLE
}
