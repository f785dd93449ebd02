# shellcheck shell=sh
# Usage: sh -c THIS LAUNCHER PYTHON FILE DESCRIPTOR ARGUMENT...
# Runs the head after `python3 BINARY`: see under-python.py. These values are not exported, so they
# do not reach the program.
_pl_given_python=$1 _pl_given_file=$2 _pl_report_descriptor=$3
shift 3

# Takes the place of the last exec, and writes the environment and the command to the descriptor.
# shellcheck disable=SC2317 # _pl_start calls it.
_pl_report() {
  exec "$_pl_given_python" -ISc 'import marshal, os, sys
marshal.dump((dict(os.environb), sys.argv[2:]), open(int(sys.argv[1]), "wb"))' "$_pl_report_descriptor" "$@"
}

[ -z "$_pl_report_descriptor" ] || _pl_last_step=_pl_report
# shellcheck source=./main.sh
. "$0"
