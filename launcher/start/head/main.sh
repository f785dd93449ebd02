# shellcheck shell=sh
# The head of every launcher: the shell code that runs when a py_binary starts.
#
# The build replaces each `. ./FILE.sh` with that file, and each `$(cat FILE.py)` with its text.
# Those files only define functions and constants. Every name has the prefix _pl_, or it would
# overwrite one of the caller's variables. Each of the four steps execs the program or returns.

. ./fail-if-cut.sh
. ./begin.sh
. ./editable.sh
. ./find-runfiles.sh
. ./warm.sh
. ../freshness/binary.sh
. ../freshness/mtimes.sh
. ../freshness/contents.sh

_pl_begin "$@"
_pl_read_editable_switch
_pl_find_nearest_runfiles
_pl_find_cache_directories

# 1. A warm launch. It runs only builtins, since one fork would cost more than all of them.
_pl_try_saved_launches "$@"

# The shell parses these only when it gets here, which saves a warm launch over a millisecond.
. ./header.sh
. ./runfile.sh
. ./find-plan.sh
. ./stock/choose.sh
. ./stock/exec.sh
. ./foreign-zip.sh
. ./load-shared.sh
. ./shared.sh

_pl_read_header
_pl_try_foreign_zip "$@"

# 2. The plan that the build made.
_pl_try_plan "$@"

# 3. The stock stub, if the build asked for it.
_pl_try_stock_stub "$@"

# 4. A plan that Node makes now. With no Node, this too may end in the stock stub.
_pl_try_node "$@"

_pl_fail "$_pl_problem" "$_pl_remedy"
