# shellcheck shell=sh
# A venv's bin/python3, where the settings need something done before the start-up hook can run.

# render.ts assigns these in front of this file.
: "${_pl_bare_python=} ${_pl_bytecode_directory=} ${_pl_hides_pythonpath=}"

. ../command/hide-pythonpath.sh

case $0 in /*) _pl_venv=${0%/*}/.. ;; *) _pl_venv=$PWD/${0%/*}/.. ;; esac
_pl_venv=${_pl_venv%/bin/..}
[ -z "$_pl_bytecode_directory" ] || set -- -X "pycache_prefix=$_pl_venv/$_pl_bytecode_directory" "$@"
[ -z "$_pl_hides_pythonpath" ] || _pl_hide_pythonpath
exec "$_pl_venv/$_pl_bare_python" "$@"
