# shellcheck shell=sh
# The freshness checks that only the saved launch of a zip app calls.

# Usage: _pl_is_host PYTHON. Whether _pl_choose_host_python has found that interpreter again.
_pl_is_host() {
  test "$_pl_host" -ef "$1"
}

# Usage: _pl_have_contents DIRECTORY PATH... A temp cleaner removes files, and a power cut empties them.
_pl_have_contents() {
  _pl_top=$1
  shift
  for _pl_inner; do test -s "$_pl_top/$_pl_inner" || return 1; done
}

# Usage: _pl_is_same_boot FILE ID APP. FILE has the ID of this boot.
# After a reboot all files are checked once, unless this user could not repair the app anyway.
_pl_is_same_boot() {
  read -r _pl_boot 2>/dev/null <"$1" || return 0
  test "$_pl_boot" = "$2" || test ! -w "$3"
}

# Usage: _pl_are_untouched STAMP DIRECTORY COMPONENT...
# Whether no other app has changed one of these shared components since the mtime of STAMP. Only
# those that several apps use are searched, and only if this user can write to them.
_pl_are_untouched() {
  _pl_stamp=$1 _pl_top=$2
  shift 2
  for _pl_inner; do
    shift
    test -e "$_pl_top/$_pl_inner/.pylaunch/shared" && test -w "$_pl_top/$_pl_inner" &&
      set -- "$@" "$_pl_top/$_pl_inner/files"
  done
  [ $# != 0 ] || return 0
  # BusyBox has no -cnewer, and so misses a change of mode.
  for _pl_find_operator in -cnewer -newer; do
    _pl_touched=$(command -p find "$@" -name __pycache__ -prune -o "$_pl_find_operator" "$_pl_stamp" -print 2>/dev/null) || continue
    [ -z "$_pl_touched" ]
    return
  done
  return 1
}
