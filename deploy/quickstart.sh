#!/usr/bin/env bash
# Installs what is missing, builds into build/, and streams a map from a real server into out/.
# Arguments go to `terrace generate`: deploy/quickstart.sh --seed 7 --preset hell
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/packages.sh build viewer
# A folder that is already set up keeps its options and its generator.
if [[ -f build/CMakeCache.txt ]]; then cmake -B build; else cmake --preset release; fi
cmake --build build --parallel "$(nproc)" --target terraced terrace

log=$(mktemp)
build/bin/terraced --listen 127.0.0.1:0 --http 127.0.0.1:0 2>"$log" &
server=$!
stop_server() {
  kill "$server" 2>/dev/null || true
  wait "$server" || true
  rm -f "$log"
}
trap stop_server EXIT

address=
for ((try = 0; try < 600; try++)); do
  address=$(sed -nE 's/.*listening grpc=([^ ]+) .*/\1/p' "$log")
  if [[ -n $address ]] || ! kill -0 "$server" 2>/dev/null; then break; fi
  sleep 0.05
done
if [[ -z $address ]]; then
  echo "The server did not start:" >&2
  cat "$log" >&2
  exit 1
fi

seed=(--seed 42)
[[ " $*" != *" --seed"* ]] || seed=()
printf '\nStreaming a map from terraced at %s\n\n' "$address"
mkdir -p out
build/bin/terrace generate --server "$address" "${seed[@]}" "$@" --out out/map.glb --out out/map.png

stop_server
trap - EXIT
cat <<NEXT

The server has stopped. Look at $PWD/out/map.png, or open out/map.glb in Blender or an engine.

Next, follow docs/tutorial.md, or try:
  cmake --build build             # builds the rest, such as terrace-load
  build/bin/terrace presets
  build/bin/terrace generate --seed "my world" --preset alien --out out/alien.png
  build/bin/terrace generate --seed 7 --preset arena --set match.players=4 --out out/arena.minimap.png
NEXT
if [[ -f build/server/viewer/page/app.js ]]; then
  echo "  build/bin/terraced --viewer     # then open http://127.0.0.1:9464"
else
  printf '\nThe viewer was left out of this build; see docs/viewer.md.\n'
fi
