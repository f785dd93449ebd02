#!/usr/bin/env bash
# Usage: bazel-steps.sh OUTPUT_ROOT STEP...
# Gives the words of each step to one Bazel server, and prints "SECONDS LAST-LINE-OF-OUTPUT" for each.
set -euo pipefail

output=$1
shift
TIMEFORMAT=%R
trap 'bazel --output_user_root="$output" shutdown' EXIT

# Two steps are no commands of Bazel: `edit FILE` and `mean-size PATTERN`.
perform() {
  case $1 in
    edit) echo "# edited at $SECONDS" >>"$2" ;;
    mean-size) compgen -G "$2" | while read -r file; do wc -c <"$file"; done | awk '{ sum += $1 } END { print NR ? sum / NR : 0 }' ;;
    *) bazel --output_user_root="$output" "$@" ;;
  esac
}

for step; do
  read -ra words <<<"${step/@NODE@/$(command -v node)}"
  seconds=$({ time perform "${words[@]}" >"$output.out" 2>"$output.log"; } 2>&1) ||
    { tail "$output.log" "$output.out" >&2 && exit 1; }
  echo "$seconds $(tail -n 1 "$output.out")"
done
