#!/usr/bin/env bash
# Makes a root file system that holds one program and the libraries that it loads.
# Usage: deploy/image/collect.sh PROGRAM ROOT
set -euo pipefail

program=$1
root=$2

install -D --strip "$program" "$root/usr/bin/$(basename "$program")"
mkdir -p "$root"/{etc,var/lib/dpkg/status.d}
cp -L /etc/os-release "$root/etc/"
echo 'terrace:x:65532:65532::/:/nonexistent' >"$root/etc/passwd"
echo 'terrace:x:65532:' >"$root/etc/group"
# Debian's notices refer to these for the full text of the usual licences.
cp -rL --parents /usr/share/common-licenses "$root"

ldd "$program" | grep -oE '/[^ ]+' | while read -r library; do
  install -D "$library" "$root$library"
  # Each package's licence goes with it, and its record lets vulnerability scanners see it.
  package=$(dpkg-query --search "*/$(basename "$(realpath "$library")")" | sed -n '1s/:.*//p')
  dpkg-query --status "$package" >"$root/var/lib/dpkg/status.d/$package"
  licence=/usr/share/doc/$package/copyright
  install -D -m 644 "$licence" "$root$licence"
done
