# shellcheck shell=sh
# Starts a zip app's unpacker, when the app is not in the cache or not whole there. The functions
# that unpack set _pl_answer to shell, or else fail and set _pl_problem and _pl_remedy.

# Generated from constants.json.
_pl_oldest_minor=8

# Usage: _pl_unpack PYTHON
_pl_unpack() {
  # The unpacker shows its progress on this descriptor.
  if [ -t 2 ]; then _pl_ask_unpacker "$1" 9>&2; else _pl_ask_unpacker "$1" 9>/dev/null; fi && return
  _pl_problem="the archive is cut short, or its unpacker failed: $_pl_self: ${_pl_output##*[[:cntrl:]]}"
  _pl_remedy='copy it again'
  return 1
}

_pl_ask_unpacker() {
  _pl_write "$1" unpacker.main "binary=$_pl_self" "name=$_pl_name" "declared=$_pl_declared" </dev/null
}

# Usage: _pl_can_unpack PYTHON
_pl_can_unpack() {
  "$1" -BEsSc "import sys; del sys.path[0]; import zlib; sys.exit(sys.version_info < (3, $_pl_oldest_minor))" </dev/null >/dev/null 2>&1
}

# For a machine with no Python: extracts only the app's interpreter, and lets that unpack the app.
_pl_bootstrap() {
  _pl_problem="there is nothing on PATH to unzip $_pl_self with"
  _pl_remedy='install one of unzip, bsdtar, busybox or python3'
  { command -v unzip || command -v bsdtar || command -v busybox; } >/dev/null || return
  # The temp directory may allow no programs.
  for _pl_place in "$_pl_temp" "$_pl_named_cache"; do
    [ -n "$_pl_place" ] && _pl_answer=$(_pl_bootstrap_in "$_pl_place") && return
  done
  _pl_problem="cannot unzip and start the interpreter in $_pl_self"
  _pl_remedy="check that the file is whole and for this system, and that $_pl_temp or PYLAUNCH_CACHE has space and allows programs"
  return 1
}

# Usage: _pl_bootstrap_in DIRECTORY. Runs in a subshell, and prints the answer.
_pl_bootstrap_in() {
  umask 022
  mkdir -p -- "$1" 2>/dev/null
  # The name says which process of which machine or container has made it.
  # shellcheck disable=SC3028 # In another shell than bash, the name only says less.
  _pl_prefix=$1/pylaunch-python.${HOSTNAME-}-$(command -p readlink /proc/self/ns/pid 2>/dev/null | command -p tr -cd 0-9)
  for _pl_earlier in "$_pl_prefix".*.*; do
    _pl_maker=${_pl_earlier#"$_pl_prefix".}
    ! [ -O "$_pl_earlier" ] || kill -0 "${_pl_maker%.*}" 2>/dev/null || rm -rf -- "$_pl_earlier"
  done
  _pl_scratch=$(mktemp -d "$_pl_prefix.$$.XXXXXX" 2>/dev/null) || return
  trap 'rm -rf -- "$_pl_scratch"' EXIT
  trap 'exit 1' HUP INT TERM
  _pl_unzip_interpreter </dev/null >/dev/null 2>&1
  _pl_can_unpack "$_pl_scratch/$_pl_bundled" && _pl_unpack "$_pl_scratch/$_pl_bundled" && printf '%s\n' "$_pl_answer"
}

# Extracts the members _pl_pattern into _pl_scratch.
_pl_unzip_interpreter() {
  unset UNZIP UNZIPOPT
  if command -v unzip; then
    unzip -q -o "$_pl_self" "$_pl_pattern" -d "$_pl_scratch"
  elif command -v bsdtar; then
    bsdtar -x -f "$_pl_self" -C "$_pl_scratch" "$_pl_pattern"
  else
    busybox unzip -q -o "$_pl_self" "$_pl_pattern" -d "$_pl_scratch"
  fi
}

# Unpacks with the host's Python if that can, and otherwise with the app's own.
_pl_unpack_somehow() {
  [ -z "$_pl_bundled" ] || _pl_choose_host_python
  if [ -n "$_pl_host" ] && _pl_can_unpack "$_pl_host"; then
    _pl_unpack "$_pl_host"
  elif [ -n "$_pl_bundled" ]; then
    _pl_bootstrap
  elif [ -n "$_pl_host" ]; then
    _pl_fail "$_pl_self needs Python 3.8 or later with zlib, and this is not: $_pl_host" \
      'put a newer python3 on PATH, or give the file to one: python3.12 FILE'
  else
    _pl_fail "cannot find Python to run $_pl_self; looked for ${_pl_wanted:+$_pl_wanted, then }python3 on PATH ($PATH)" \
      'install Python 3.8 or later'
  fi
}

# Whether another version was renamed to this file's name since the shell opened it.
_pl_was_replaced() {
  while read -r _pl_line; do
    case $_pl_line in
      "_pl_name=$_pl_name" | '#pylaunch:'*) break ;;
      _pl_name=app-*) return 0 ;;
    esac
  done 2>/dev/null <"$_pl_self"
  return 1
}
