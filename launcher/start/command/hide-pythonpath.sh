# shellcheck shell=sh
# Runs before the Python of an isolated binary starts.

# Python takes its first modules from PYTHONPATH before any hook runs. The start-up hook puts the
# variable back, for child processes.
_pl_hide_pythonpath() {
  [ -z "${PYTHONPATH+set}" ] || export PYLAUNCH_PYTHONPATH="$PYTHONPATH"
  unset PYTHONPATH
}
