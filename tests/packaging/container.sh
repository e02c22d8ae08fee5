#!/usr/bin/env bash
# Usage: tests/packaging/container.sh [BASE.tar]
# Builds the Dockerfile and runs the image on loopback. Needs root, but no Docker daemon and no
# registry: buildah works in a chroot, on a Debian 12 that mmdebstrap makes from this machine's apt
# sources. Name a file to keep that base for the next run. Compiles Kith, so it takes minutes.
set -euo pipefail
cd "$(dirname "$0")/../.."
source deploy/common.sh
source tests/packaging/checks.sh

deploy/install-packages.sh image
scratch=$(mktemp -d)
trap 'stop_server; rm -rf "$scratch"' EXIT
base=${1:-$scratch/base.tar}
buildah=(buildah --root "$scratch/storage" --runroot "$scratch/run" --storage-driver vfs)

make_base() {
  apt-config dump Acquire | grep -iE 'Check-|Proxy' >"$scratch/apt.conf" || true
  # shellcheck disable=SC2016 # apt expands these.
  apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Origin: Debian' |
    sort -u | mmdebstrap --quiet --variant=apt --aptopt="$scratch/apt.conf" bookworm "$base" -
}

# image_setting TEMPLATE: prints part of the image's Docker configuration.
image_setting() {
  "${buildah[@]}" inspect --type image --format "{{with .Docker.Config}}$1{{end}}" kith
}

[[ -s $base ]] || make_base
empty=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$empty" "$base" /
"${buildah[@]}" commit --quiet --rm "$empty" base
"${buildah[@]}" bud --isolation chroot --pull-never --format docker \
  --build-arg BASE=localhost/base --tag kith .
"${buildah[@]}" images kith

container=$("${buildah[@]}" from --pull-never kith)
run=("${buildah[@]}" run --isolation chroot)
inside() { "${run[@]}" --env "KITH_SERVER=${KITH_SERVER:-}" "$container" -- "$@"; }
read -ra entrypoint <<<"$(image_setting '{{range .Entrypoint}}{{.}} {{end}}')"
read -ra health_check <<<"$(image_setting '{{range slice .Healthcheck.Test 1}}{{.}} {{end}}')"

# buildah answers SIGTERM by killing what it runs, so the signal must go to the server itself.
# shellcheck disable=SC2016 # The container's shell expands these.
serve=(sh -c 'echo $$ >/tmp/kithd.pid && exec "$@"' sh "${entrypoint[@]}")
stop_container() {
  kill "$(inside cat /tmp/kithd.pid)"
  wait "$server_pid" || fail "SIGTERM does not end it with status 0"
  server_pid=
}

expect "it runs as a plain user" 10001 inside id -u
expect "it holds no compiler" "" inside find /usr/bin -name 'g++*' -o -name 'cmake*'

start_server "${run[@]}" "$container" -- "${serve[@]}"
expect "with no data named, it serves the sample" "$sample_rings" inside kith "${find_rings[@]}"
expect "it answers social queries" 4 inside sh -c 'echo "query1(1, 11, -1)" | kith batch -'
inside "${health_check[@]}"
stop_container
if inside "${health_check[@]}"; then fail "the health check passes without a server"; fi

mkdir -m 755 "$scratch/data"
printf 'x,y,1\ny,z,1\nz,x,1\n' | install -m 644 /dev/stdin "$scratch/data/ledger.csv"
start_server "${run[@]}" --volume "$scratch/data:/data:ro" "$container" -- \
  "${serve[@]}" --transfers /data/ledger.csv
expect "it serves data mounted read-only" $'1\nx,y,z' inside kith cycles
stop_container
echo "The image works."
