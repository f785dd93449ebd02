# shellcheck shell=sh disable=SC2034
# The start of every head. Only builtins run before a warm launch execs, since one fork costs more
# than all of this. Every variable has a prefix, or it would overwrite one of the caller's.
# bash is faster with bytes than with characters. This is not exported, so the program keeps its locale.
: "${LC_ALL=C}"
_pl_verbose=${PYLAUNCH_VERBOSE:-${RULES_PYTHON_BOOTSTRAP_VERBOSE-}}
case $0 in
  /*) _pl_self=$0 ;;
  */*) _pl_self=$PWD/$0 ;;
  *) if [ -f "$0" ]; then _pl_self=$PWD/$0; else _pl_self=$(command -v -- "$0"); fi ;;
esac

# With no PATH, bash makes one up that ends in the working folder.
case ${PATH-} in
  '') PATH=${PATH-/usr/local/bin:/usr/bin:/bin} ;;
  *:.) command -p printenv PATH >/dev/null 2>&1 || PATH=${PATH%:.} ;;
esac

# Undo what a launcher further out added.
case $PATH${PYLAUNCH_ADDED_LIBRARY_PATH+/pylaunch-v} in */pylaunch-v*)
  # Puts the list $1 into $_pl_path, less the venvs and the entries of the list $2.
  _pl_without() {
    _pl_rest=$1: _pl_path=''
    while [ -n "$_pl_rest" ]; do
      _pl_item=${_pl_rest%%:*} _pl_rest=${_pl_rest#*:}
      case $_pl_item in */pylaunch-v[0-9]*/*/bin) continue ;; esac
      case :$2: in *:"${_pl_item:-//}":*) continue ;; esac
      _pl_path=$_pl_path:$_pl_item
    done
    _pl_path=${_pl_path#:}
  }
  _pl_without "$PATH" ''
  PATH=$_pl_path
  if [ -n "${PYLAUNCH_ADDED_LIBRARY_PATH-}" ]; then
    for _pl_name in LD_LIBRARY_PATH DYLD_LIBRARY_PATH; do
      eval "_pl_without \"\${$_pl_name-}\" \"\$PYLAUNCH_ADDED_LIBRARY_PATH\"; $_pl_name=\$_pl_path"
      [ -n "$_pl_path" ] || unset "$_pl_name"
    done
  fi
  unset PYLAUNCH_ADDED_LIBRARY_PATH
  ;;
esac
