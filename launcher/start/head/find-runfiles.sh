# shellcheck shell=sh
# A quick search for the runfiles, which is enough to pick a saved launch. A cold launch goes on to
# make sure that they are this binary's.

# Reads _pl_self. Sets _pl_near to the nearest runfiles tree or manifest, and _pl_name to the
# binary's name. Follows symlinks to the binary until it finds one.
_pl_find_nearest_runfiles() {
  _pl_hop=$_pl_self _pl_hops_left=40
  while _pl_near=$_pl_hop.runfiles && [ ! -d "$_pl_near" ]; do
    _pl_near=${_pl_near}_manifest
    [ -f "$_pl_near" ] && break
    _pl_near=${_pl_hop%.runfiles/*}.runfiles
    [ -d "$_pl_near" ] && break
    _pl_near=$_pl_hop
    if [ ! -h "$_pl_hop" ] || [ $((_pl_hops_left -= 1)) -lt 0 ]; then break; fi
    _pl_symlink_target=$(command -p readlink -- "$_pl_hop" 2>/dev/null || readlink -- "$_pl_hop") || break
    case $_pl_symlink_target in /*) _pl_hop=$_pl_symlink_target ;; *) _pl_hop=${_pl_hop%/*}/$_pl_symlink_target ;; esac
  done
  _pl_name=${_pl_hop##*/}
}
