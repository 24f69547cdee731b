#!/usr/bin/env bash
# Builds the generator in several ways, and checks the hashes of golden.txt in each build.
# Usage: tests/determinism/matrix.sh [BUILD]...   (default: all of them)
set -euo pipefail
cd "$(dirname "$0")/../.."

all=(gcc-O3 gcc-O0 gcc-native clang-O3 clang-O0 aarch64)
builds=("${@:-${all[@]}}")
work=$PWD/build-determinism
export ARM64_ROOT=$work/arm64-root CCACHE_BASEDIR=$PWD

# Unpacks Debian's arm64 builds of our dependencies, without adding that architecture to the system.
unpack_arm64() {
  [[ ! -e $ARM64_ROOT/complete ]] || return 0
  local state=$work/apt
  mkdir -p "$state"/{lists/partial,archives/partial} "$ARM64_ROOT"
  touch "$state/status"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o "APT::Sandbox::User=$(id -un)" -o "Dir::State=$state" -o "Dir::State::status=$state/status"
    -o "Dir::Cache=$state")
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends -y libabsl-dev libhwy-dev \
    libmeshoptimizer-dev libpng-dev libprotobuf-dev libssl-dev libtinygltf-dev libutf8proc-dev \
    libxxhash-dev nlohmann-json3-dev
  for package in "$state"/archives/*.deb; do
    # The cross compiler brings its own C and C++ libraries.
    case ${package##*/} in
      libc6* | libc-* | linux-libc* | libgcc* | libstdc++*) ;;
      *) dpkg-deb --extract "$package" "$ARM64_ROOT" ;;
    esac
  done
  find "$ARM64_ROOT" -lname '/*' | while read -r link; do
    ln -sfn "$ARM64_ROOT$(readlink "$link")" "$link"
  done
  rm -r "$state"
  touch "$ARM64_ROOT/complete"
}

check() {
  local name=$1 options
  case $name in
    gcc-O3 | gcc-O0) options=(-DCMAKE_CXX_COMPILER=g++ "-DGENERATOR_FLAGS=${name#gcc}") ;;
    clang-O3 | clang-O0) options=(-DCMAKE_CXX_COMPILER=clang++ "-DGENERATOR_FLAGS=${name#clang}") ;;
    gcc-native) options=(-DCMAKE_CXX_COMPILER=g++ "-DGENERATOR_FLAGS=-O3;-march=native") ;;
    aarch64)
      unpack_arm64
      options=(--toolchain "$PWD/tests/determinism/aarch64.cmake" -DGENERATOR_FLAGS=-O3)
      ;;
    *)
      echo "There is no build '$name'; the choices are ${all[*]}." >&2
      exit 2
      ;;
  esac
  echo "== $name"
  cmake -S tests/determinism -B "$work/$name" -G Ninja --log-level=WARNING \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_UNITY_BUILD=ON -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "${options[@]}"
  cmake --build "$work/$name" --target compare_golden --parallel "${JOBS:-$(nproc)}" -- --quiet
}

deploy/packages.sh build determinism
for build in "${builds[@]}"; do check "$build"; done
echo "Every hash holds in: ${builds[*]}"
