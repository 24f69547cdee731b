#!/usr/bin/env bash
# Runs the quick start and the tests in a fresh Debian 13 root, on the files that git would commit.
# Needs root. A ROOT that is given is kept, and used again if it exists. COMMAND replaces the two.
# Usage: tests/deploy/debian13.sh [ROOT [COMMAND]]
set -euo pipefail
root=${1:+$(realpath -m "$1")}
command=${2:-deploy/quickstart.sh && tests/run.sh}
cd "$(dirname "$0")/../.."

if ((EUID != 0)); then
  echo "This mounts file systems, so it must run as root." >&2
  exit 2
fi
deploy/packages.sh image
if [[ -z $root ]]; then
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
fi
[[ -e $root/etc/debian_version ]] || tests/deploy/debian_root.sh trixie "$root"
if [[ $(<"$root/etc/debian_version") != 13* ]]; then
  echo "$root holds another system than Debian 13." >&2
  exit 2
fi

# Packages such as haproxy would otherwise start their services.
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
cp -L /etc/hosts /etc/resolv.conf "$root/etc/"
mkdir -p "$root/terrace"
find "$root/terrace" \( -path "$root/terrace/build*" -o -name node_modules \) -prune -o \
  -type f -exec rm {} +
git ls-files -z --cached --others --exclude-standard |
  tar -c --null --ignore-failed-read -T - | tar -x -C "$root/terrace"

# The mounts and every process inside end with these namespaces.
# shellcheck disable=SC2016
unshare --mount --pid --fork --kill-child sh -ec '
  mount --bind "$1" "$1"
  mount -t proc proc "$1/proc"
  mount --rbind /dev "$1/dev"
  mount --rbind /sys "$1/sys"
  exec chroot "$1" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
    NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt \
    ${3:+"npm_config_registry=$3"} bash -c "cd /terrace && $2; exit"
' sh "$root" "$command" "$(npm config get registry 2>/dev/null || true)"
echo "Passed on Debian $(<"$root/etc/debian_version"): $command"
