#!/bin/sh
# Usage: choose_compiler.sh OUTPUT VERSION TARGET_PYTHON EXEC_PYTHON
# Writes the path of the interpreter that is to compile for TARGET_PYTHON, or an empty line.
# VERSION is that of TARGET_PYTHON, as "cpython 3.12". It and EXEC_PYTHON may be empty.
output=$1 wanted=$2 target_python=$3 exec_python=$4

KILLED=137 TERMINATED=143

# Fails for an interpreter that does not run here, or that is too old to make a pack.
version_of() {
  "$1" -BsSc 'import _imp, sys
_imp.source_hash
print(sys.implementation.name, "%d.%d" % sys.version_info[:2])' 2>/dev/null
  status=$?
  # That says nothing of the interpreter, and a cache would keep the wrong choice.
  case $status in "$KILLED" | "$TERMINATED")
    printf 'pylaunch: error: %s was killed\nhint: build again\n' "$1" >&2
    kill $$
    ;;
  esac
  return $status
}

warn() {
  echo "pylaunch: warning: $target_python does not run on the exec platform, $1"
  echo "hint: $2, or pass --@pylaunch//bazel:precompile=false"
} >&2

if version_of "$target_python" >/dev/null; then
  chosen=$target_python
elif ! offered=$(version_of "$exec_python"); then
  chosen=
  warn 'so the build makes no bytecode' "register a toolchain of ${wanted:-the same Python} for that platform"
elif [ -z "$wanted" ]; then
  chosen=$exec_python
  warn "and its version is unknown, so the build's bytecode serves only $offered" \
    'set interpreter_version_info in its py_runtime'
elif [ "$offered" = "$wanted" ]; then
  chosen=$exec_python
else
  chosen=
  warn "which has $offered, so the build makes no bytecode" "register a toolchain of $wanted for that platform"
fi
printf '%s\n' "$chosen" >"$output"
