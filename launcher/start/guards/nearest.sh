# shellcheck shell=sh
# Puts the nearest file of this name, from the working folder upwards, into $_pl_found.
_pl_nearest() {
  _pl_rest=$PWD/
  while [ -n "$_pl_rest" ]; do
    _pl_rest=${_pl_rest%/*} _pl_found=$_pl_rest/$1
    [ -f "$_pl_found" ] && return
  done
  _pl_found=''
}
