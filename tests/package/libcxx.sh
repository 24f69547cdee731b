#!/usr/bin/env bash
# Compiles core and the client library with Clang and libc++, with warnings as errors. Nothing is
# linked, since Debian's Abseil, protobuf and gRPC are built for libstdc++.
set -euo pipefail
cd "$(dirname "$0")/../.."

deploy/packages.sh build libcxx
folder=build-libcxx
cmake --preset release -B $folder --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_CXX_FLAGS=-stdlib=libc++ \
  -DTERRACE_PROGRAMS=OFF -DTERRACE_WERROR=ON
cmake --build $folder --parallel "${JOBS:-$(nproc)}" --target terrace_proto

# The rest cannot go through the build, which links and runs the program that writes the schema.
cd $folder
ninja -t commands terrace_client | grep -E ' -c .*\.(cc|cxx)$' |
  grep -vE '(\.pb|/tiles|Files)\.cc$' | sed 's/ -MD .* -c / -fsyntax-only /' >commands.txt
xargs --arg-file commands.txt --delimiter '\n' --max-procs "${JOBS:-$(nproc)}" -n 1 sh -c
echo "$(wc -l <commands.txt) units compile with Clang and libc++."
