#!/usr/bin/env bash
# Makes a minimal Debian system with this machine's apt mirror, apt options and added authorities.
# Usage: tests/deploy/debian_root.sh SUITE FOLDER_OR_TAR
set -euo pipefail

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
  sed -nE '/ (bookworm|trixie)$/{s/ .*//p;q}')
options=()
while read -r option; do
  options+=("--aptopt=${option%;}")
done < <(apt-config dump | grep -E '^Acquire::(Check-|https?::.*Proxy)')
# A mirror of npm may have a certificate from an authority that was added to this machine.
authorities=/usr/local/share/ca-certificates
if [[ -d $authorities ]]; then
  options+=("--customize-hook=mkdir -p \"\$1$authorities\" && cp -RL $authorities/. \"\$1$authorities\"")
fi
mmdebstrap --quiet --variant=minbase "${options[@]}" "$1" "$2" "deb $mirror $1 main"
