# shellcheck shell=sh disable=SC2154
# For macOS. Setting the variable takes dyld's own default away, so that is added again.
export DYLD_FALLBACK_LIBRARY_PATH="$_pl_fallback:${DYLD_FALLBACK_LIBRARY_PATH:-$_pl_usual_fallback}"
