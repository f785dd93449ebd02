# shellcheck shell=sh disable=SC2015,SC2034,SC2154,SC3013,SC3065,SC3067
# Sources each saved launch of $_pl_name in the cache folder $_pl_base. One that holds execs the
# program, and one that does not returns.
_pl_try() {
  _pl_cache=$_pl_base/pylaunch-v1
  # Releases share a cache, so the number changes whenever a function of guards/ does.
  _pl_launches=$_pl_cache/launches/$_pl_name.guards-3
  [ -d "$_pl_launches" ] && [ -z "${PYLAUNCH_PREPARE-}" ] || return 0
  # A saved launch is code, so nobody else may be able to write there. No builtin reads a mode, but
  # we make these folders with the sticky bit, which any numeric chmod clears.
  if [ -O "$_pl_base" ] && [ -O "$_pl_cache" ] && [ -k "$_pl_cache" ] && [ -O "$_pl_launches" ] && [ -k "$_pl_launches" ]; then
    _pl_is_trusted=-O
  else
    _pl_inspect_owners && _pl_is_trusted=-f || return 0
  fi
  for _pl_saved in "$_pl_launches"/*.sh; do
    # The writer's rename dates the folder, so a file that is newer than that was edited since.
    test "$_pl_is_trusted" "$_pl_saved" && ! [ "$_pl_saved" -nt "$_pl_launches" ] || continue
    _pl_subject=''
    # shellcheck disable=SC1090
    . "$_pl_saved"
    [ -z "$_pl_subject" ] || _pl_say_if_verbose "$_pl_subject changed since $_pl_saved"
  done
}

# Whether only root or this user can write to the saved launches, by their real modes. This is for a
# cache that root prepared, whose top folder may be open to all with the sticky bit, as /tmp is.
_pl_inspect_owners() {
  (cd -P -- "$_pl_launches" && command -p ls -ldn ../../.. ../.. .. . ./*.sh || echo failed) 2>/dev/null |
    while read -r _pl_mode _pl_link_count _pl_owner _pl_date_and_name; do
      [ "$_pl_owner" = 0 ] || [ "$_pl_owner" = "$_pl_user" ] || exit 1
      case $_pl_mode/$_pl_date_and_name in d????????t*' ../../..') ;; ?????w* | ????????w*) exit 1 ;; esac
    done
}

_pl_base=$_pl_named_cache
[ -z "$_pl_base" ] || _pl_try "$@"
_pl_base=$_pl_temp/pylaunch-$_pl_user
if [ -O "$_pl_base" ] && [ -k "$_pl_base" ]; then
  _pl_try "$@"
elif [ -e "$_pl_base" ] || [ -h "$_pl_base" ]; then
  # Somebody else has taken the usual name.
  for _pl_base in "$_pl_base"*; do [ -O "$_pl_base" ] && _pl_try "$@"; done
fi
