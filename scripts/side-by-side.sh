#!/usr/bin/env bash
# Runs each argument as a command, all at once and each to its end, and fails if any of them fails.
# The first prints as it goes. What the others print follows, one after the other.
set -euo pipefail

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

run() {
  local status=0
  echo "=== $1"
  bash -euo pipefail -c "$1" </dev/null 2>&1 || status=$?
  echo "=== Exit code $status after $SECONDS s: $1"
  return $status
}

others=()
for command in "${@:2}"; do
  run "$command" >"$logs/${#others[@]}" &
  others+=($!)
done

failed=0
run "$1" || failed=1
for index in "${!others[@]}"; do
  wait "${others[index]}" || failed=1
  cat "$logs/$index"
done
exit $failed
