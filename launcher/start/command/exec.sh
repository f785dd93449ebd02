# shellcheck shell=sh
# The end of every launch. A caller that only wants to learn the command names a function instead.
"${_pl_last_step-exec}" "$@"
