# shellcheck shell=sh
# Freshness checks that the cache is as the writer left it when it saved the launch _pl_saved.
# All checks say `test`, since bash would try to expand the word `[` as a pattern.

# Usage: _pl_is_in_cache DIRECTORY. In a copy of the cache, the launch would start the original's venv.
_pl_is_in_cache() {
  test "$_pl_cache" -ef "$1"
}

# Usage: _pl_is_fallback_for DIRECTORY
# A launch in the temp directory holds only while the environment names the same unusable cache.
_pl_is_fallback_for() {
  test "$_pl_named_cache" = "$1"
}

# Usage: _pl_is_whole ENTRY PATH... Notes that the cache entry is in use, and checks it.
_pl_is_whole() {
  _pl_entry=$1
  shift
  # Cache pruning hides the sentinel file and then reads `used`. Here the order is the reverse, so
  # one of the two always notices the other. <> does not truncate, which on ext4 would wait for the disk.
  if { echo $$ 1<>"$_pl_entry/.pylaunch/used"; } 2>/dev/null; then
    # If the clock was set back, no change would look new.
    test "$_pl_saved" -nt "$_pl_entry/.pylaunch/used" && return 1
  fi
  test -s "$_pl_entry/.pylaunch/canary" || return 1
  # The head has checked who owns the saved launch, and the entry must have the same owner.
  test -O "$_pl_entry" || test ! -O "$_pl_saved" || return 1
  _pl_are_unchanged "$_pl_entry" "$@"
}

# Usage: _pl_are_unchanged DIRECTORY PATH... For what the writer made before it saved the launch.
_pl_are_unchanged() {
  _pl_top=$1
  shift
  for _pl_inner; do
    test "$_pl_top/$_pl_inner" -nt "$_pl_saved" && return 1
    # A power cut can leave a file empty, with its old mtime.
    test -s "$_pl_top/$_pl_inner" || test ! -f "$_pl_top/$_pl_inner" || return 1
  done
}
