#!/usr/bin/env bash
# Runs the tests under sanitizers, in build-asan/ and build-tsan/.
# Usage: tests/sanitize.sh [asan|tsan [CTEST_ARGUMENT...]]   (default: both)
#   asan   AddressSanitizer and UndefinedBehaviorSanitizer, on all but the package tests, which
#          make builds of their own
#   tsan   ThreadSanitizer, on the cache and the pool; Debian's gRPC is not built for it
set -euo pipefail
cd "$(dirname "$0")/.."

if (($# == 0)); then
  tests/sanitize.sh tsan
  exec tests/sanitize.sh asan
fi
kind=$1
shift
case $kind in
  asan) target=all tests=. ;;
  tsan) target=cache_pool_test tests='^(Cache|Pool)\.' ;;
  *)
    echo "There is no sanitizer '$kind'; use asan or tsan." >&2
    exit 2
    ;;
esac

deploy/packages.sh build test
if [[ ! tests/node_modules/.package-lock.json -nt tests/package-lock.json ]]; then
  npm ci --prefix tests --ignore-scripts --no-audit --no-fund
fi
cmake --preset "$kind"
cmake --build "build-$kind" --parallel "$(nproc)" --target "$target"

# A report aborts the program, so that no test can take it for an expected exit status.
export ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1
export TSAN_OPTIONS=halt_on_error=1
ctest --test-dir "build-$kind" --parallel "$(nproc)" --output-on-failure --no-tests=error \
  --tests-regex "$tests" --exclude-regex '^package\.' "$@"
