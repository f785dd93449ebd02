# shellcheck shell=sh disable=SC2154
# Adds the folders $_pl_wants to the end of the variable $_pl_library_variable. What was added is
# exported, so that the start-up hook and a launcher started by the program can take it out again.
if [ -n "$_pl_wants" ]; then
  eval "_pl_folders_left=\${$_pl_library_variable-}:"
  _pl_libraries='' PYLAUNCH_ADDED_LIBRARY_PATH=''
  while [ -n "$_pl_folders_left" ]; do
    _pl_folder=${_pl_folders_left%%:*} _pl_folders_left=${_pl_folders_left#*:}
    case $_pl_folder in '') continue ;; /* | \$*) ;; *) _pl_folder=$PWD/$_pl_folder ;; esac
    case :$_pl_libraries: in *:"$_pl_folder":*) continue ;; esac
    _pl_libraries=${_pl_libraries:+$_pl_libraries:}$_pl_folder
  done
  _pl_folders_left=$_pl_wants:
  while [ -n "$_pl_folders_left" ]; do
    _pl_folder=${_pl_folders_left%%:*} _pl_folders_left=${_pl_folders_left#*:}
    case :$_pl_libraries: in *:"$_pl_folder":*) continue ;; esac
    _pl_libraries=${_pl_libraries:+$_pl_libraries:}$_pl_folder
    PYLAUNCH_ADDED_LIBRARY_PATH=${PYLAUNCH_ADDED_LIBRARY_PATH:+$PYLAUNCH_ADDED_LIBRARY_PATH:}$_pl_folder
  done
  export PYLAUNCH_ADDED_LIBRARY_PATH "$_pl_library_variable=$_pl_libraries"
fi
