# shellcheck shell=sh
# Replaces each launcher inside a zip app's runfiles. It starts the venv that unpacking wrote.

# description.ts assigns the way from here up to the unpacked app, and from there to the venv.
: "${_pl_up=} ${_pl_app_venv=}"

. ../../start/head/begin.sh
. ../../start/command/start.sh

_pl_begin "$@"
[ ! -h "$_pl_self" ] || _pl_self=$(command -p readlink -f -- "$_pl_self")
_pl_app=$(cd -P -- "${_pl_self%/*}$_pl_up" && pwd) || exit
# shellcheck source=../../start/head/saved-launch.example.sh
. "$_pl_app/$_pl_app_venv/.pylaunch/launch.sh"
