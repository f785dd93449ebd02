#!/usr/bin/env bash
# Usage: bazel-test.sh ROUNDS PACKAGE...
# Prints "PACKAGE ENABLED SECONDS" for each run of a package's tests.
set -euo pipefail

rounds=$1
shift
output=$(dirname "$PWD")/output
TIMEFORMAT=%R
trap 'bazel --output_user_root="$output" shutdown' EXIT

run_tests() {
  bazel --output_user_root="$output" test "//$1:all" "--@pylaunch//bazel:enabled=$2" \
    --nocache_test_results --test_env=PYLAUNCH_NODE="$(command -v node)" >"$output.log" 2>&1 ||
    { tail "$output.log" >&3 && return 1; }
}

for package; do
  for enabled in false true; do
    # The first run builds, and is not timed.
    run_tests "$package" "$enabled" 3>&2
    for ((round = 0; round < rounds; round++)); do
      printf '%s %s ' "$package" "$enabled"
      { time run_tests "$package" "$enabled"; } 3>&2 2>&1
    done
  done
done
