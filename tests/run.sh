#!/usr/bin/env bash
# Installs what is missing, builds into build/ and runs every test. Arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/packages.sh build test
if [[ ! tests/node_modules/.package-lock.json -nt tests/package-lock.json ]]; then
  npm ci --prefix tests --ignore-scripts --no-audit --no-fund
fi
cmake --preset test
cmake --build build --parallel "$(nproc)"
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
