# shellcheck shell=sh
# The functions of a cold launch that need no value from the build. With an in-build interpreter
# they are in a runfile that all binaries share, along with the writer and the planner.

. ./start-writer.sh
. ./follow-plan.sh
. ./node.sh
. ./hand-over.sh
