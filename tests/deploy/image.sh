#!/usr/bin/env bash
# Builds the image from the Dockerfile with no container engine or registry, and has it serve a map
# over gRPC and to a browser, as a non-root user from a read-only file system. Needs root, the build
# of tests/run.sh and a few minutes.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ((EUID != 0)); then
  echo "This mounts file systems, so it must run as root." >&2
  exit 2
fi
deploy/packages.sh image

work=$(mktemp -d)
server=
clean_up() {
  if [[ -n $server ]] && kill "$server"; then
    wait "$server" || true
  fi
  rm -rf --one-file-system "$work"
}
trap clean_up EXIT

export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker
buildah() { command buildah --storage-driver vfs --root "$work/store" --runroot "$work/run" "$@"; }

tests/deploy/debian_root.sh bookworm "$work/base.tar"
base=$(buildah from scratch)
buildah add --quiet "$base" "$work/base.tar" /
buildah config --env NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt \
  --env "npm_config_registry=$(npm config get registry)" "$base"
buildah commit --quiet --rm "$base" localhost/terrace-base
buildah bud --pull-never --build-arg BASE=localhost/terrace-base --tag localhost/terraced .

container=$(buildah from --pull-never localhost/terraced)
root=$(buildah mount "$container")
user=$(buildah inspect --type image --format '{{.Docker.Config.User}}' localhost/terraced)
[[ $user =~ ^[1-9] ]]

for record in "$root"/var/lib/dpkg/status.d/*; do
  test -s "$root/usr/share/doc/${record##*/}/copyright"
done
for notice in common-licenses/Apache-2.0 doc/terrace/third-party/{libcli11-dev,npm-three}.txt; do
  test -s "$root/usr/share/$notice"
done

touch "$work/log"
# buildah cannot run on a read-only root, so the server gets one in a mount namespace of its own.
# shellcheck disable=SC2016
unshare --mount sh -ec '
  mount --bind "$1" "$1"
  mount -o remount,bind,ro "$1"
  exec chroot --userspec="$2" "$1" /usr/bin/terraced --viewer \
    --listen 127.0.0.1:0 --http 127.0.0.1:0 --web 127.0.0.1:0
' sh "$root" "$user" 2>"$work/log" &
server=$!
for _ in {1..100}; do
  [[ ! $(<"$work/log") =~ listening\ grpc=([^ ]+)\ http=([^ ]+)\ web=([^ ]+) ]] || break
  sleep 0.1
done
cat "$work/log"
grpc=${BASH_REMATCH[1]}
http=${BASH_REMATCH[2]}
web=${BASH_REMATCH[3]}

buildah run --env "TERRACED_HTTP=$http" "$container" terraced --check-health
hash_of() { build/bin/terrace generate --seed 42 --json "$@" | grep -oE '"content_hash": ?"\w+"'; }
served=$(hash_of --server "$grpc")
[[ $served == "$(hash_of)" ]]
node tests/deploy/open_viewer.mjs "http://$http"
node tests/deploy/open_viewer.mjs "http://$web"
kill "$server"
wait "$server"
server=
echo "The image is $(du -sm "$root" | cut -f 1) MiB, runs as $user, and served $served."
