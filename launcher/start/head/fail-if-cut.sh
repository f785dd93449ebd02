# shellcheck shell=sh
# The first command of a launcher. A shell that reaches the end of a file succeeds, so without this
# trap a file that is cut short would pass for a program that ran. An exec passes the trap by, and
# _pl_print_and_exit removes it. The braces make a cut within this very line a syntax error.
{ trap '[ $? != 0 ] || { printf "pylaunch: error: the file is cut short: %s\nhint: build or copy it again\n" "$0" >&2; exit 1; }' EXIT; }
