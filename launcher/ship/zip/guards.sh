# shellcheck shell=sh disable=SC2154,SC3013
# The tests that only the saved launch of a zip app calls.

# Usage: _pl_is_host PYTHON. Whether choose-python.sh has found that interpreter again.
_pl_is_host() {
  test "$_pl_host" -ef "$1"
}

# Usage: _pl_have_contents FOLDER PATH... A cleaner removes files, and a power cut empties them.
_pl_have_contents() {
  _pl_folder=$1
  shift
  for _pl_inner; do test -s "$_pl_folder/$_pl_inner" || return 1; done
}

# Usage: _pl_is_same_boot FILE ID APP. FILE has the id of this boot.
# After a reboot all files are checked once, unless this user could not mend the app anyway.
_pl_is_same_boot() {
  read -r _pl_boot 2>/dev/null <"$1" || return 0
  test "$_pl_boot" = "$2" || test ! -w "$3"
}

# Usage: _pl_are_untouched STAMP FOLDER PART...
# Whether no other app has changed one of these parts. Only a part that several apps use costs more
# than a builtin, and one that this user cannot write to is root's to look after.
_pl_are_untouched() {
  _pl_stamp=$1 _pl_folder=$2
  shift 2
  for _pl_inner; do
    shift
    test -e "$_pl_folder/$_pl_inner/.pylaunch/shared" && test -w "$_pl_folder/$_pl_inner" &&
      set -- "$@" "$_pl_folder/$_pl_inner/files"
  done
  [ $# != 0 ] || return 0
  # BusyBox has no -cnewer, and so misses a change of mode.
  for _pl_is_newer in -cnewer -newer; do
    _pl_touched=$(command -p find "$@" -name __pycache__ -prune -o "$_pl_is_newer" "$_pl_stamp" -print 2>/dev/null) || continue
    [ -z "$_pl_touched" ]
    return
  done
  return 1
}
