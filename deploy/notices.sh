#!/usr/bin/env bash
# Copies the licence notices of the code that a build puts inside Terrace's programs: the headers of
# its C++ libraries, and the npm packages of the viewer's page.
# Usage: deploy/notices.sh BUILD_FOLDER OUTPUT_FOLDER
set -euo pipefail

modules=$1/server/viewer/page/node_modules
output=$2

# spdlog's headers bring in fmt's.
for package in $(grep -e '-dev$' "$(dirname "$0")/packages/build.txt") libfmt-dev; do
  notice=/usr/share/doc/$package/copyright
  if [[ -e $notice ]]; then
    install -D -m 644 "$notice" "$output/$package.txt"
  else
    echo "There is no $notice; add that library's notice to $output yourself." >&2
  fi
done

[[ -d $modules ]] || exit 0
for manifest in "$modules"/*/package.json "$modules"/@*/*/package.json; do
  folder=${manifest%/*}
  name=${folder#"$modules"/}
  # The bundler is not part of the bundle.
  [[ -e $manifest && $name != *esbuild* ]] || continue
  notice=$(find "$folder" -maxdepth 1 -iname 'licen[cs]e*' -print -quit)
  if [[ -z $notice ]]; then
    echo "The npm package $name has no licence file to ship with the page." >&2
    exit 1
  fi
  install -D -m 644 "$notice" "$output/npm-${name//\//-}.txt"
done
