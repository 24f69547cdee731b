#!/usr/bin/env bash
# Compares the working tree with release 1: the maps of random recipes, then each preset's speed.
# Fails if a map or the status code of a refusal has changed, or if a recipe crashes.
# Usage: tests/release/compare.sh [--recipes 2000] [--seed 1] [--rounds 31]   (0 skips that part)
set -euo pipefail
cd "$(dirname "$0")/../.."

commit=3f0d65c54d0a840402d943ef7c3537642fd591bf
release=$PWD/build-release

deploy/packages.sh build test
if [[ ! -e $release/build/build.ninja ]]; then
  if ! git cat-file -e "$commit" 2>/dev/null; then
    echo "Release 1 is commit $commit, which this clone lacks; try git fetch --unshallow." >&2
    exit 2
  fi
  rm -rf "$release"
  mkdir "$release"
  git archive "$commit" | tar -x -C "$release"
  ln -s ../../tests/release "$release/tests/release"
  cmake -S "$release" --preset test -DTERRACE_SERVICE=OFF --log-level=WARNING >/dev/null
fi
cmake --preset test --log-level=WARNING >/dev/null
for folder in "$release/build" build; do
  cmake --build "$folder" --parallel "${JOBS:-$(nproc)}" --target terrace_probe -- --quiet
done
exec node tests/release/compare.mjs "$release/build/bin/terrace_probe" build/bin/terrace_probe "$@"
