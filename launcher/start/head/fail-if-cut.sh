# shellcheck shell=sh
# A shell that reaches the end of a file succeeds. An exec passes this trap by, and the one answer
# that ends with 0 removes it. The braces make a cut within this very line a syntax error.
{ trap '[ $? != 0 ] || { printf "pylaunch: error: the file is cut short: %s\nhint: build or copy it again\n" "$0" >&2; exit 1; }' EXIT; }
