#!/usr/bin/env bash
# Builds and runs the whole benchmark, and prints its tables. It wants an otherwise idle machine.
set -euo pipefail
cd "$(dirname "$0")/../.."

{
  deploy/packages.sh build test
  cmake --preset test
  cmake --build build --parallel "$(nproc)" \
    --target terrace-bench terrace-world-cost terrace-match-cost terrace-horizon-cost \
    terrace-bare-server terraced terrace terrace-load
} >&2

echo "$(lscpu | sed -n 's/^Model name: *//p'), $(nproc) processors"
echo
build/bin/terrace-bench
echo
build/bin/terrace-match-cost
echo
build/bin/terrace-world-cost
echo
build/bin/terrace-horizon-cost
node tests/bench/rapier.mjs
echo
node tests/bench/service/run.mjs
