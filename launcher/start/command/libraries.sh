# shellcheck shell=sh disable=SC2154
# Puts the caller's search path, $_pl_rest, and then $_pl_wants into $_pl_path. What was added is
# exported, so that a launcher started by the program can take it out again.
_pl_rest=$_pl_rest: _pl_path='' PYLAUNCH_ADDED_LIBRARY_PATH=''
while [ -n "$_pl_rest" ]; do
  _pl_item=${_pl_rest%%:*} _pl_rest=${_pl_rest#*:}
  case $_pl_item in '') continue ;; /* | \$*) ;; *) _pl_item=$PWD/$_pl_item ;; esac
  case :$_pl_path: in *:"$_pl_item":*) ;; *) _pl_path=${_pl_path:+$_pl_path:}$_pl_item ;; esac
done
_pl_rest=$_pl_wants:
while [ -n "$_pl_rest" ]; do
  _pl_item=${_pl_rest%%:*} _pl_rest=${_pl_rest#*:}
  case :$_pl_path: in *:"$_pl_item":*) continue ;; esac
  _pl_path=${_pl_path:+$_pl_path:}$_pl_item
  PYLAUNCH_ADDED_LIBRARY_PATH=${PYLAUNCH_ADDED_LIBRARY_PATH:+$PYLAUNCH_ADDED_LIBRARY_PATH:}$_pl_item
done
export PYLAUNCH_ADDED_LIBRARY_PATH
