# shellcheck shell=sh
# Extends the dynamic loader's search paths, just before the program starts.

# Reads _pl_library_variable, and the lists of directories _pl_wants and _pl_fallback.
_pl_extend_library_paths() {
  [ -z "$_pl_wants" ] || _pl_append_to_library_path
  # On macOS, setting this variable turns off the defaults of dyld and ctypes, so they are added.
  [ -z "$_pl_fallback" ] ||
    export DYLD_FALLBACK_LIBRARY_PATH="$_pl_fallback:${DYLD_FALLBACK_LIBRARY_PATH:-${HOME:+$HOME/lib:}/usr/local/lib:/usr/lib}"
}

# What was added is exported too, so that the start-up hook and a nested launcher can remove it.
_pl_append_to_library_path() {
  eval "_pl_list_rest=\${$_pl_library_variable-}:"
  _pl_libraries='' PYLAUNCH_ADDED_LIBRARY_PATH=''
  while [ -n "$_pl_list_rest" ]; do
    _pl_list_item=${_pl_list_rest%%:*} _pl_list_rest=${_pl_list_rest#*:}
    case $_pl_list_item in '') continue ;; /* | \$*) ;; *) _pl_list_item=$PWD/$_pl_list_item ;; esac
    case :$_pl_libraries: in *:"$_pl_list_item":*) continue ;; esac
    _pl_libraries=${_pl_libraries:+$_pl_libraries:}$_pl_list_item
  done
  _pl_list_rest=$_pl_wants:
  while [ -n "$_pl_list_rest" ]; do
    _pl_list_item=${_pl_list_rest%%:*} _pl_list_rest=${_pl_list_rest#*:}
    case :$_pl_libraries: in *:"$_pl_list_item":*) continue ;; esac
    _pl_libraries=${_pl_libraries:+$_pl_libraries:}$_pl_list_item
    PYLAUNCH_ADDED_LIBRARY_PATH=${PYLAUNCH_ADDED_LIBRARY_PATH:+$PYLAUNCH_ADDED_LIBRARY_PATH:}$_pl_list_item
  done
  export PYLAUNCH_ADDED_LIBRARY_PATH "$_pl_library_variable=$_pl_libraries"
}
