# shellcheck shell=sh
# A warm launch. The cache holds saved launches: scripts that run their freshness checks and then
# exec the program, or return if a check fails. saved-launch.example.sh shows one.

. ./cache-directories.sh
. ./which.sh
. ./shim-choice.sh
. ../freshness/cache.sh
. ../freshness/interpreter.sh
. ../command/start.sh

# Releases share a cache, so this changes whenever a function that saved launches call does.
# Generated from constants.json.
_pl_saved_launch_suffix=.guards-3

# Usage: _pl_try_saved_launches ARGUMENT... Reads _pl_named_cache, _pl_temp and _pl_user.
_pl_try_saved_launches() {
  _pl_base=$_pl_named_cache
  [ -z "$_pl_base" ] || _pl_try "$@"
  _pl_base=$_pl_temp/pylaunch-$_pl_user
  if [ -O "$_pl_base" ] && [ -k "$_pl_base" ]; then
    _pl_try "$@"
  elif [ -e "$_pl_base" ] || [ -h "$_pl_base" ]; then
    # Somebody else has taken the usual name.
    for _pl_base in "$_pl_base"*; do [ -O "$_pl_base" ] && _pl_try "$@"; done
  fi
}

# Usage: _pl_try ARGUMENT...
# Sources each saved launch of the binary _pl_name in the cache directory _pl_base.
# Sets _pl_cache and _pl_saved, for the freshness checks.
_pl_try() {
  _pl_cache=$_pl_base/$_pl_cache_version
  _pl_launches=$_pl_cache/launches/$_pl_name$_pl_saved_launch_suffix
  [ -d "$_pl_launches" ] && [ -z "${PYLAUNCH_PREPARE-}" ] || return 0
  # A saved launch is code, so nobody else may be able to write there. No builtin reads a mode, but
  # the writer makes these directories with the sticky bit, which any numeric chmod clears.
  if [ -O "$_pl_base" ] && [ -O "$_pl_cache" ] && [ -k "$_pl_cache" ] && [ -O "$_pl_launches" ] && [ -k "$_pl_launches" ]; then
    _pl_trust_operator=-O
  elif _pl_inspect_owners; then
    _pl_trust_operator=-f
  else
    return 0
  fi
  for _pl_saved in "$_pl_launches"/*.sh; do
    # Saving a launch updates the directory's mtime, so a newer file was edited afterwards.
    if ! test "$_pl_trust_operator" "$_pl_saved" || [ "$_pl_saved" -nt "$_pl_launches" ]; then continue; fi
    _pl_subject=''
    # shellcheck source=./saved-launch.example.sh
    . "$_pl_saved"
    [ -z "$_pl_subject" ] || _pl_say_if_verbose "$_pl_subject changed since $_pl_saved"
  done
}

# Whether only root or this user can write to _pl_launches, by the real modes. This is for a cache
# that root prepared, whose top directory may be open to all with the sticky bit, as /tmp is.
_pl_inspect_owners() {
  # shellcheck disable=SC2015 # The word fails the loop if either command fails.
  (cd -P -- "$_pl_launches" && command -p ls -ldn ../../.. ../.. .. . ./*.sh || echo failed) 2>/dev/null |
    while read -r _pl_mode _ _pl_owner _pl_rest_of_line; do
      [ "$_pl_owner" = 0 ] || [ "$_pl_owner" = "$_pl_user" ] || exit 1
      case $_pl_mode/$_pl_rest_of_line in d????????t*' ../../..') ;; ?????w* | ????????w*) exit 1 ;; esac
    done
}
