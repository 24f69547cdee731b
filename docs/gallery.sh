#!/usr/bin/env bash
# Draws the pictures in docs/gallery again. Needs the build of tests/run.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/packages.sh gallery
mkdir -p docs/gallery

# Reducing a picture to 256 colours keeps it small.
shrink() {
  pngquant --force --strip --speed 1 --floyd=0.5 --output "docs/gallery/$2.png" "$1"
}

# draw NAME SIZE FLAG...
draw() {
  local name=$1 size=$2 file=$scratch/map.png
  shift 2
  [[ $name != *-minimap ]] || file=$scratch/map.minimap.png
  "${TERRACE_BIN:-build/bin}/terrace" generate --size "$size" --out "$file" "$@" >/dev/null
  shrink "$file" "$name"
}

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

draw island 1280x720 --seed 6
draw riverland 1280x720 --seed 14 --preset riverland --zoom 2.6 --center=-55,-130
draw frontier 800x450 --seed 23 --preset frontier --chunks=-4,-4:3,3 --zoom 2.6
draw frontier-minimap 800x800 --seed 114 --preset frontier --chunks=-20,-20:19,19
draw ramps 1120x630 --seed 1 --zoom 3.4 --center 60,70
draw themes 1200x675 --seed 9 --preset endless --chunks=-7,-7:6,6 --zoom 2.4
draw endless 800x450 --seed 3 --preset endless --chunks=-6,-6:5,5 --zoom 2.6
draw paper 800x450 --seed 3 --preset paper --zoom 1.9
draw smooth 800x450 --seed 3 --preset smooth
draw hell 800x450 --seed 4 --preset hell
draw alien 800x450 --seed 2 --preset alien
draw canyon 800x450 --seed 4 --preset canyon --zoom 2.3
draw orchard 800x450 --seed 3 --preset orchard
match=(--seed 3 --preset arena --set match.players=6 --set match.teams=3)
draw arena 800x450 "${match[@]}"
draw arena-minimap 640x640 "${match[@]}"
draw skirmish 800x450 --seed 4 --preset skirmish --set match.style=river --zoom 1.3
draw lanes 800x450 --seed 3 --preset skirmish --set match.style=lanes --zoom 1.3
draw skirmish-minimap 640x640 --seed 1 --preset skirmish --set match.style=hill
draw shapes 1280x720 --seed 6 --recipe docs/gallery/shapes.json --zoom 1.85 --center=-68,-24

# The contact sheet has a row for each seed, with the players and teams that follow it.
tiles=()
for row in '1 2 0' '2 2 0' '3 3 0' '4 4 2' '5 4 0' '6 8 0'; do
  read -r seed players teams <<<"$row"
  for style in open plateau lanes river hill lake islands; do
    tile=$scratch/$seed-$style.minimap.png
    "${TERRACE_BIN:-build/bin}/terrace" generate --preset skirmish --seed "$seed" --size 320x320 \
      --set match.style="$style" --set match.players="$players" --set match.teams="$teams" \
      --out "$tile" >/dev/null
    tiles+=("$tile")
  done
done
montage "${tiles[@]}" -tile 7x -geometry 240x240+3+3 "$scratch/styles.png"
shrink "$scratch/styles.png" styles

# The elevation model is a NumPy array, which ends in its int16 metres. They are stretched to run
# from black to white.
unzip -p /usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz elevation.npy |
  tail -c $((2 * 403 * 344)) |
  convert -size 403x344 -depth 16 -endian LSB gray:- -auto-level "$scratch/elevation.png"
draw elevation 1280x800 --seed 1 --recipe docs/gallery/elevation.json \
  --height-image "$scratch/elevation.png"

node tests/e2e/screenshot.mjs "$scratch/viewer.png" 'seed=3&preset=arena'
shrink "$scratch/viewer.png" viewer
du -h docs/gallery/*
