# shellcheck shell=sh disable=SC2034,SC3028
# Puts the cache folder that the environment names, if any, into $_pl_named_cache, and the folder
# that holds the private one which stands in for it into $_pl_temp.
_pl_user=${EUID:-$(command -p id -u)}
case ${XDG_CACHE_HOME-} in
  /*) _pl_named_cache=$XDG_CACHE_HOME/pylaunch ;;
  *) _pl_named_cache=${HOME:+$HOME/.cache/pylaunch} ;;
esac
if [ -d "${TMPDIR-}" ]; then _pl_temp=$TMPDIR; else _pl_temp=/tmp; fi
# TEST_TMPDIR is the test's own. The folder around it is Bazel's, and goes with the sandbox.
if [ -n "${TEST_TMPDIR-}" ]; then
  _pl_test_folder=${TEST_TMPDIR%/}
  if [ -n "${_pl_editable-}" ]; then
    # Bazel's next command removes both, and an editable run keeps files for the next run.
    case $_pl_named_cache in "$_pl_test_folder"/*) _pl_named_cache='' ;; esac
  else
    _pl_named_cache=${_pl_test_folder%"${_pl_test_folder##*/}"}pylaunch-$_pl_user
    case $_pl_named_cache in /*/*) ;; /*) _pl_named_cache='' ;; esac
  fi
  case $_pl_temp/ in "$_pl_test_folder"/*) _pl_temp=/tmp ;; esac
fi
_pl_named_cache=${PYLAUNCH_CACHE:-${RULES_PYTHON_EXTRACT_ROOT:-$_pl_named_cache}}
