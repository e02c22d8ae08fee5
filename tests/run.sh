#!/usr/bin/env bash
# Usage: tests/run.sh [CMAKE_OPTION...]
# Installs what is missing, builds everything, and runs the unit, property and end-to-end tests.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/common.sh

deploy/install-packages.sh build test
configure build -DKITH_TESTS=ON "$@"
build build
ctest --test-dir build --parallel "$(nproc)" --output-on-failure
