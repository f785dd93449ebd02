# shellcheck shell=sh
# Decides whether a binary with no plan runs through its stock stub. All functions here read
# _pl_plan_file.

# stock_stub.bzl fills in the value of --@pylaunch//bazel:without_plan, if this file holds a stub.
_pl_without_plan=%pylaunch_without_plan%

# Usage: _pl_try_stock_stub ARGUMENT... Returns unless the build asked for the stock stub.
_pl_try_stock_stub() {
  [ "$_pl_without_plan" = stock ] && [ -z "$_pl_plan_file" ] || return 0
  _pl_find_ignored
  [ -z "$_pl_ignored" ] || _pl_fail "$_pl_self has no plan, and its stock stub would ignore $_pl_ignored" \
    'load its rule from @pylaunch//bazel:defs.bzl, or build it with --@pylaunch//bazel:without_plan=node'
  _pl_exec_stock "$@"
}

# Sets _pl_role to `test`, `tool` or `program`. Only messages depend on it.
_pl_find_role() {
  _pl_role=program _pl_configuration=${_pl_self##*/bazel-out/}
  case ${_pl_configuration%%/*} in *-exec* | cfg) _pl_role=tool ;; esac
  # A rule may also run a tool that was built for the target platform.
  case $PWD:$0 in */execroot/*:bazel-out/*) _pl_role=tool ;; esac
  [ -z "${TEST_TMPDIR-}" ] || _pl_role='test'
}

# Sets _pl_ignored to something that the user asked for and the stock stub would ignore, if any.
_pl_find_ignored() {
  _pl_ignored=${PYLAUNCH_PREPARE:+PYLAUNCH_PREPARE}
  _pl_ignored=${_pl_ignored:-${PYLAUNCH_AS_PYTHON:+PYLAUNCH_AS_PYTHON}}
  _pl_ignored=${_pl_ignored:-${_pl_editable:+PYLAUNCH_EDITABLE}}
  [ -z "$_pl_ignored" ] || return 0
  # A version-aware macro puts `_` before the name of the real binary.
  _pl_own_name=${_pl_runfiles_path##*/}
  if _pl_any_runfile "$_pl_runfiles_path.launch.json" || _pl_any_runfile "${_pl_runfiles_path%/*}/${_pl_own_name#_}.launch.json"; then
    _pl_ignored="the settings in $_pl_found"
  fi
}

# Usage: _pl_fall_back_to_stock ARGUMENT...
# For when Node cannot make a plan. Execs the stock stub if that is allowed. Otherwise returns.
_pl_fall_back_to_stock() {
  [ "$_pl_without_plan" = auto ] && [ -z "$_pl_plan_file${PYLAUNCH_NODE-}" ] || return 0
  _pl_find_ignored
  [ -z "$_pl_ignored" ] || return 0
  _pl_find_role
  [ "$_pl_role" = tool ] || printf 'pylaunch: warning: %s; %s\n' \
    "${_pl_target#@@} has no plan and finds no Node 20 or later, so it runs through its stock stub" \
    'for a venv, load its rule from @pylaunch//bazel:defs.bzl' >&2
  _pl_exec_stock "$@"
}
