# shellcheck shell=sh disable=SC2154,SC3013,SC3067
# The tests that the cache is as the writer left it when it saved the launch $_pl_saved.

# Usage: _pl_is_in_cache FOLDER. In a copy of the cache, the launch would start the original's venv.
_pl_is_in_cache() {
  test "$_pl_cache" -ef "$1"
}

# Usage: _pl_stands_in_for FOLDER. A launch in the temp folder holds only while that one is named.
_pl_stands_in_for() {
  test "$_pl_named_cache" = "$1"
}

# Usage: _pl_is_whole ENTRY PATH... Notes that the entry is in use, and checks it.
_pl_is_whole() {
  _pl_entry=$1
  shift
  # A sweep hides the canary and then reads this file. Here the order is the reverse, so one of the
  # two always notices the other.
  # <> does not truncate, which on ext4 would wait for the disk.
  if { echo $$ 1<>"$_pl_entry/.pylaunch/used"; } 2>/dev/null; then
    # If the clock was set back, no change would look new.
    test "$_pl_saved" -nt "$_pl_entry/.pylaunch/used" && return 1
  fi
  test -s "$_pl_entry/.pylaunch/canary" || return 1
  # The head has made sure of the saved launch's owner, and the entry must have the same.
  test -O "$_pl_entry" || test ! -O "$_pl_saved" || return 1
  _pl_are_unchanged "$_pl_entry" "$@"
}

# Usage: _pl_are_unchanged FOLDER PATH... For what the writer made before it saved the launch.
_pl_are_unchanged() {
  _pl_folder=$1
  shift
  for _pl_inner; do
    test "$_pl_folder/$_pl_inner" -nt "$_pl_saved" && return 1
    # A power cut leaves a file empty, with its date.
    test -s "$_pl_folder/$_pl_inner" || test ! -f "$_pl_folder/$_pl_inner" || return 1
  done
}
