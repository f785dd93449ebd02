# shellcheck shell=sh
# Runs a script with the Python beside it. scripts.ts joins these lines into one, so each is whole.
_pl_self=$0
[ ! -h "$0" ] || _pl_self=$(command -p readlink -f -- "$0")
case $_pl_self in */*) ;; *) _pl_self=./$_pl_self ;; esac
exec "${_pl_self%/*}/python3" "$0" "$@"
