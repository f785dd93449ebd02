# shellcheck shell=sh disable=SC2154
# The app is not in the cache, or not whole. The unpacker is in the sections that follow.
_pl_unpack() {
  _pl_write "$1" unpacker.main "binary=$_pl_self" "name=$_pl_name" "declared=$_pl_declared" </dev/null 9>&2 ||
    _pl_fail "the archive is cut short, or its unpacker failed: $_pl_self: ${_pl_output##*[[:cntrl:]]}" 'copy it again'
}

_pl_can_unpack() {
  "$1" -BEsSc 'import sys; del sys.path[0]; import zlib; sys.exit(sys.version_info < (3, 8))' </dev/null >/dev/null 2>&1
}

# Takes only the interpreter out with whatever tool there is, and lets it do the real work.
_pl_bootstrap() {
  umask 077
  _pl_scratch=$(mktemp -d "$_pl_temp/pylaunch-python.XXXXXX") || exit
  trap 'rm -rf "$_pl_scratch"' EXIT
  trap 'exit 1' HUP INT TERM
  unset UNZIP UNZIPOPT
  if command -v unzip; then
    unzip -q -o "$_pl_self" "$_pl_pattern" -d "$_pl_scratch"
  elif command -v bsdtar; then
    bsdtar -x -f "$_pl_self" -C "$_pl_scratch" "$_pl_pattern"
  elif command -v busybox; then
    busybox unzip -q -o "$_pl_self" "$_pl_pattern" -d "$_pl_scratch"
  else
    _pl_pattern=''
  fi </dev/null >/dev/null 2>&1
  [ -n "$_pl_pattern" ] ||
    _pl_fail "there is nothing on PATH to unzip $_pl_self with" 'install one of unzip, bsdtar, busybox or python3'
  _pl_can_unpack "$_pl_scratch/$_pl_bundled" ||
    _pl_fail "cannot unzip and start the interpreter in $_pl_self" \
      "check that the file is whole and for this system, and that $_pl_temp has space and allows programs"
  _pl_unpack "$_pl_scratch/$_pl_bundled"
  printf '%s\n' "$_pl_answer"
}

# The shell reads all of this before it runs any, so the head is whole.
{
  trap - EXIT
  [ -z "$_pl_bundled" ] || _pl_choose
  if [ -n "$_pl_host" ] && _pl_can_unpack "$_pl_host"; then
    _pl_unpack "$_pl_host"
  elif [ -n "$_pl_bundled" ]; then
    _pl_answer=$(_pl_bootstrap) || exit
  elif [ -n "$_pl_host" ]; then
    _pl_fail "$_pl_self needs Python 3.8 or later with zlib, and this is not: $_pl_host" \
      'put a newer python3 on PATH, or give the file to one: python3.12 FILE'
  else
    _pl_fail "cannot find Python to run $_pl_self; looked for ${_pl_wanted:+$_pl_wanted, then }python3 on PATH ($PATH)" \
      'install Python 3.8 or later'
  fi
  eval "$_pl_answer"
  _pl_fail "$_pl_problem" "$_pl_remedy"
}
