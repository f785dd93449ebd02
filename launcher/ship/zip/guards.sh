# shellcheck shell=sh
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
