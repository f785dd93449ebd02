# shellcheck shell=sh
# Python takes its first modules from PYTHONPATH before any hook runs. The hook puts it back.
[ -z "${PYTHONPATH+set}" ] || export PYLAUNCH_PYTHONPATH="$PYTHONPATH"
unset PYTHONPATH
