# shellcheck shell=sh disable=SC2154
# Puts what the wrapper or version manager's shim $1 would choose its Python by into $_pl_choice.
_pl_choose_by() {
  _pl_which python3
  _pl_choice=$_pl_found:${PYENV_VERSION-}:${ASDF_PYTHON_VERSION-}:${MISE_PYTHON_VERSION-}
  case $1$_pl_found in */shims/*) set -- "${1%/*}/../version" "${_pl_found%/*}/../version" ;; *) return 0 ;; esac
  _pl_nearest .python-version
  _pl_item=$_pl_found
  _pl_nearest .tool-versions
  for _pl_item in "$_pl_item" "$_pl_found" "$@"; do
    [ -f "$_pl_item" ] || continue
    while read -r _pl_rest || [ -n "$_pl_rest" ]; do _pl_choice=$_pl_choice:$_pl_rest; done <"$_pl_item"
  done
}
