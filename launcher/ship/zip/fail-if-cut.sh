# shellcheck shell=sh
# The first command of a zip app. A shell that reaches the end of a file succeeds, so without this
# trap a file that is cut short would pass for a program that ran. An exec passes the trap by, and
# the head's last block removes it. The braces make a cut within this very line a syntax error.
{ trap 'printf "pylaunch: error: the archive is cut short: %s\nhint: copy it again\n" "$0" >&2; exit 1' EXIT; }
