# shellcheck shell=sh disable=SC2034,SC2154
# Puts the host's Python into $_pl_host: the one that was given this file, else the build's.
_pl_choose() {
  for _pl_host in "$_pl_given" "$_pl_wanted" python3 python; do
    case $_pl_host in
      '') ;;
      */*) [ -x "$_pl_host" ] && return ;;
      *) _pl_which "$_pl_host" && _pl_host=$_pl_found && return ;;
    esac
  done
  _pl_host=''
}
_pl_given=${PYLAUNCH_APP_PYTHON-}
unset PYLAUNCH_APP_PYTHON
[ -n "$_pl_bundled" ] || _pl_choose

# Puts what a pyenv or asdf shim would choose its Python by into $_pl_choice.
_pl_shim_choice() {
  _pl_choice=${PYENV_VERSION-}:${ASDF_PYTHON_VERSION-}
  _pl_nearest .python-version
  _pl_item=$_pl_found
  _pl_nearest .tool-versions
  for _pl_item in "$_pl_item" "$_pl_found" "${_pl_host%/*}/../version"; do
    [ -f "$_pl_item" ] || continue
    while read -r _pl_rest || [ -n "$_pl_rest" ]; do _pl_choice=$_pl_choice:$_pl_rest; done <"$_pl_item"
  done
}
