# shellcheck shell=sh
# Usage: sh -c THIS sh SECTIONS PYTHON ONLY MODULE NAME=VALUE...
# Starts the writer for TypeScript (ask-writer.ts), in the way that a launch would. Unless ONLY is
# set, any Python will do if that one does not.

. ./begin.sh
. ./cache-directories.sh
. ./which.sh
. ./shim-choice.sh
. ./start-writer.sh

# Usage: _pl_try_python PYTHON MODULE NAME=VALUE... Returns only if that Python gives no answer.
_pl_try_python() {
  _pl_found=$1
  shift
  case $_pl_found in */*) [ -x "$_pl_found" ] ;; *) _pl_which "$_pl_found" ;; esac || return 0
  _pl_write "$_pl_found" "$@" || return 0
  eval "$_pl_answer"
  _pl_fail "$_pl_problem" "$_pl_remedy"
}

# Usage: _pl_try_cached_pythons MODULE NAME=VALUE... Sets _pl_has_cache.
# A machine whose only Pythons are Bazel's has those in the venvs of its cache.
_pl_try_cached_pythons() {
  _pl_has_cache=''
  for _pl_base in "$_pl_named_cache" "$_pl_temp/pylaunch-$_pl_user"*; do
    _pl_cache=$_pl_base/$_pl_cache_version
    [ -d "$_pl_cache" ] && _pl_has_cache=1
    if [ -O "$_pl_cache/.." ] && [ -O "$_pl_cache" ] && [ -k "$_pl_cache" ]; then
      for _pl_cached_venv in "$_pl_cache"/venvs/* "$_pl_cache"/apps/*/venvs/0; do
        _pl_try_python "$_pl_cached_venv/bin/python3" "$@"
      done
    fi
  done
}

_pl_begin "$@"
_pl_find_cache_directories
_pl_sections=$1 _pl_preferred_python=$2 _pl_is_only_python=$3
shift 3
_pl_problem='cannot find Python to look after the cache' _pl_remedy='put Python 3.8 or later on PATH as python3'

_pl_try_python "$_pl_preferred_python" "$@"
[ -z "$_pl_is_only_python" ] || _pl_fail "$_pl_problem" "$_pl_remedy"
_pl_try_python python3 "$@"
_pl_try_cached_pythons "$@"
case $_pl_has_cache/$2 in /request=list | /request=prune) echo null ;; *) _pl_fail "$_pl_problem" "$_pl_remedy" ;; esac
