# shellcheck shell=sh disable=SC2154
# Puts the caller's $_pl_given_libraries and then $_pl_wants into $_pl_libraries. What was added is
# exported, so that the start-up hook and a launcher started by the program can take it out again.
_pl_folders_left=$_pl_given_libraries: _pl_libraries='' PYLAUNCH_ADDED_LIBRARY_PATH=''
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
export PYLAUNCH_ADDED_LIBRARY_PATH
