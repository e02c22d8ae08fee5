#!/usr/bin/env bash
# Installs what is missing, builds Kith, and shows all six queries and an alert on the sample data.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/common.sh

deploy/install-packages.sh build
configure build
build build kithd kith manuals
deploy/tour.sh build/bin deploy/sample
