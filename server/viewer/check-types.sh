#!/usr/bin/env bash
# Checks the JSDoc types of the whole page, the JavaScript client and its example. Arguments are ignored.
set -euo pipefail
cd "$(dirname "$0")"

if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
  npm ci --ignore-scripts --no-audit --no-fund
fi
node_modules/.bin/tsc --project .
