#!/usr/bin/env bash
# Usage: deploy/tour.sh BIN SAMPLE
# Starts BIN/kithd on the sample data in the folder SAMPLE, shows all six queries and an alert, and
# stops it.
set -euo pipefail
# shellcheck source=deploy/common.sh
source "$(dirname "$0")/common.sh"
bin=$1 sample=$2

# show COMMENT ARGUMENT...
show() {
  printf '\n# %s\n$ kith %s\n' "$1" "${*:2}"
  "$bin/kith" "${@:2}"
}

journal=$(mktemp -d)
trap 'stop_server; rm -r "$journal"' EXIT
echo "\$ kithd --social $sample/social --transfers $sample/transfers.csv --journal $journal"
start_server "$bin/kithd" --social "$sample/social" --transfers "$sample/transfers.csv" --journal "$journal"
echo "ready $KITH_SERVER"

printf '\n$ cat %s\n' "$sample/queries.txt"
cat "$sample/queries.txt"
show "The answers, each with its evidence" batch "$sample/queries.txt" --explain
show "How many cycles does the money make?" cycles --count
show "Which pass on 95% or more at each hop, and close in order within three days?" \
  cycles --pass-on 0.95:1 --time-order --window 3d --explain

printf '\n$ cat %s\n' "$sample/new-transfers.csv"
cat "$sample/new-transfers.csv"
show "Store those as they happen" append "$sample/new-transfers.csv" --id-column id
show "An alert: the third closed a ring" watch --from 1 --no-follow --pass-on 0.95:1 --time-order --window 3d --explain
show "Which accounts lie on the most shortest paths?" betweenness --top 3
stop_server
