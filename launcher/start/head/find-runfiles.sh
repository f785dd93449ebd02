# shellcheck shell=sh disable=SC2015,SC2034,SC2154
# Finds the nearest thing that looks like runfiles. This only selects a plan; the planner decides.
_pl_hop=$_pl_self _pl_hops=0
while _pl_near=$_pl_hop.runfiles && [ ! -d "$_pl_near" ]; do
  _pl_near=${_pl_near}_manifest
  [ -f "$_pl_near" ] && break
  _pl_near=${_pl_hop%.runfiles/*}.runfiles
  [ -d "$_pl_near" ] && break
  _pl_near=$_pl_hop
  [ -h "$_pl_hop" ] && [ $((_pl_hops += 1)) -le 40 ] || break
  _pl_item=$(command -p readlink -- "$_pl_hop" 2>/dev/null || readlink -- "$_pl_hop") || break
  case $_pl_item in /*) _pl_hop=$_pl_item ;; *) _pl_hop=${_pl_hop%/*}/$_pl_item ;; esac
done
_pl_key=${_pl_hop##*/}
