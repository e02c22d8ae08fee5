#!/usr/bin/env bash
# Usage: deploy/install-packages.sh GROUP...
# Installs what is missing of those groups of packages.txt, with sudo when not root.
set -euo pipefail

list=$(dirname "$0")/packages.txt
missing=()
for group in "$@"; do
  packages=$(awk -v group="$group" '$1 == group { $1 = ""; print }' "$list")
  [[ -n $packages ]] || { echo "$list has no group \"$group\"" >&2; exit 2; }
  for package in $packages; do
    state=$(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null || true)
    [[ $state == installed ]] || missing+=("$package")
  done
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}" >&2
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
((EUID == 0)) || apt=(sudo "${apt[@]}")
# One source that is down need not stop the installation.
"${apt[@]}" update >&2 || true
"${apt[@]}" install --no-install-recommends "${missing[@]}" >&2
