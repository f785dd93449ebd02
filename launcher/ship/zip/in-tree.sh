# shellcheck shell=sh disable=SC2154,SC1090
# Stands in for a launcher inside an unpacked app, whose venv was planned when it was packed.
[ ! -h "$_pl_self" ] || _pl_self=$(command -p readlink -f -- "$_pl_self")
_pl_app=$(cd -P -- "${_pl_self%/*}$_pl_up" && pwd) || exit
. "$_pl_app/$_pl_venv/.pylaunch/launch.sh"
