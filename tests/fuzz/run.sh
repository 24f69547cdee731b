#!/usr/bin/env bash
# Builds the fuzz targets with AddressSanitizer and UBSan, and runs each for a while.
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]   (default: 600 seconds of every target)
# An input that breaks a target lands in build-fuzz/findings. To replay it, give it to the target:
#   TERRACE_FUZZ_PRINT=1 build-fuzz/recipe_to_chunk_fuzz FILE
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=${1:-600}
targets=("${@:2}")
((${#targets[@]} > 0)) || targets=(seed recipe_text recipe_to_chunk edits decoder height_file)

deploy/packages.sh build fuzz
cmake -S tests/fuzz -B build-fuzz -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_COMPILER_LAUNCHER=ccache \
  -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -fno-sanitize-recover=all \
    -fsanitize=fuzzer-no-link,address,undefined"
cmake --build build-fuzz --parallel "${JOBS:-$(nproc)}" --target "${targets[@]/%/_fuzz}"

for target in "${targets[@]}"; do
  corpus=build-fuzz/corpus/$target
  mkdir -p "$corpus" build-fuzz/findings
  options=()
  case $target in
    recipe_text)
      cp core/recipe/presets/*.json "$corpus"
      printf 'biomes.1.colors=#123,#456' >"$corpus/assignment"
      ;;
    # A byte or two is a whole edit, so short inputs already reach far.
    recipe_to_chunk) options=(-max_len=96 -len_control=0) ;;
    edits)
      cp tests/determinism/edits.json "$corpus"
      options=(-max_len=2048)
      ;;
    height_file) options=(-max_len=512 -len_control=0) ;;
  esac
  "build-fuzz/${target}_fuzz" "$corpus" "${options[@]}" -max_total_time="$seconds" -timeout=60 \
    -print_final_stats=1 -artifact_prefix="build-fuzz/findings/$target-"
done
