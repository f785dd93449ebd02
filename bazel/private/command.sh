#!/bin/sh
# Runs the pylaunch command for `bazel run @pylaunch`. command.bzl fills in the placeholders.
case $0 in /*) runfiles=$0.runfiles ;; *) runfiles=$PWD/$0.runfiles ;; esac
# As the data of another binary, this script is inside that one's runfiles.
[ -d "$runfiles" ] || runfiles=${RUNFILES_DIR:-${runfiles%.runfiles/*}.runfiles}

locate() {
  case $1 in
    '' | /*) printf '%s\n' "$1" ;;
    *)
      if [ -e "$runfiles/$1" ]; then
        printf '%s\n' "$runfiles/$1"
      else
        sed -n "s|^$1 ||p" "$runfiles/MANIFEST"
      fi
      ;;
  esac
}

cli=$(locate '%cli%')
node=$(locate '%node%')
# With remote execution, the Node of actions may be for another kind of machine.
"$node" --version >/dev/null 2>&1 || node=$(command -v node) || {
  echo 'pylaunch: error: the build has no Node for this machine, and none is on PATH' >&2
  echo 'hint: install Node 20.15 or later' >&2
  exit 1
}

cd "${BUILD_WORKING_DIRECTORY:-.}" || exit
PYLAUNCH_COMMAND='bazel run @pylaunch --' PYLAUNCH_MODULE='%module%' exec "$node" "$cli" "$@"
