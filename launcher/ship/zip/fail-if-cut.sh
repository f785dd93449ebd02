# shellcheck shell=sh
# A shell that reaches the end of a file succeeds. An exec passes this trap by, and the head's last
# command removes it. The braces make a cut within this very line a syntax error.
{ trap 'printf "pylaunch: error: the archive is cut short: %s\nhint: copy it again\n" "$0" >&2; exit 1' EXIT; }
