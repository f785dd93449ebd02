# shellcheck shell=sh disable=SC2015,SC2034,SC2154
# Puts the nearest thing that looks like runfiles into $_pl_near, and the binary's name into
# $_pl_name. That is enough to pick a saved launch. planned.sh or Node make sure of the runfiles.
_pl_hop=$_pl_self _pl_hops_left=40
while _pl_near=$_pl_hop.runfiles && [ ! -d "$_pl_near" ]; do
  _pl_near=${_pl_near}_manifest
  [ -f "$_pl_near" ] && break
  _pl_near=${_pl_hop%.runfiles/*}.runfiles
  [ -d "$_pl_near" ] && break
  _pl_near=$_pl_hop
  [ -h "$_pl_hop" ] && [ $((_pl_hops_left -= 1)) -ge 0 ] || break
  _pl_link=$(command -p readlink -- "$_pl_hop" 2>/dev/null || readlink -- "$_pl_hop") || break
  case $_pl_link in /*) _pl_hop=$_pl_link ;; *) _pl_hop=${_pl_hop%/*}/$_pl_link ;; esac
done
_pl_name=${_pl_hop##*/}
