# shellcheck shell=sh
# Works out where the cache may be. docs/reference/cache.md has the order.

# Generated from constants.json.
_pl_cache_version=pylaunch-v1

# Reads _pl_editable. Sets:
#   _pl_user          The user's ID.
#   _pl_named_cache   The cache directory that the environment names, if any.
#   _pl_temp          The temp directory, which holds a private cache if that one cannot be used.
_pl_find_cache_directories() {
  # shellcheck disable=SC3028 # Other shells than bash take the slow way.
  _pl_user=${EUID:-$(command -p id -u)}
  case ${XDG_CACHE_HOME-} in
    /*) _pl_named_cache=$XDG_CACHE_HOME/pylaunch ;;
    *) _pl_named_cache=${HOME:+$HOME/.cache/pylaunch} ;;
  esac
  if [ -d "${TMPDIR-}" ]; then _pl_temp=$TMPDIR; else _pl_temp=/tmp; fi
  if [ -n "${TEST_TMPDIR-}" ]; then
    # TEST_TMPDIR is the test's own. The directory around it is Bazel's, and goes with the sandbox.
    _pl_test_temp=${TEST_TMPDIR%/}
    if [ -n "${_pl_editable-}" ]; then
      # Bazel's next command removes both, and an editable run keeps files for the next run.
      case $_pl_named_cache in "$_pl_test_temp"/*) _pl_named_cache='' ;; esac
    else
      _pl_named_cache=${_pl_test_temp%"${_pl_test_temp##*/}"}pylaunch-$_pl_user
      case $_pl_named_cache in /*/*) ;; /*) _pl_named_cache='' ;; esac
    fi
    case $_pl_temp/ in "$_pl_test_temp"/*) _pl_temp=/tmp ;; esac
  fi
  _pl_named_cache=${PYLAUNCH_CACHE:-${RULES_PYTHON_EXTRACT_ROOT:-$_pl_named_cache}}
}
