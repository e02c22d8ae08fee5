#!/bin/bash
# Fuzzes the table reader and the query-line parser under ASan and UBSan, starting from the sample.
#
#     tests/fuzz/run.sh [SECONDS_EACH]
#
# An input that breaks a promise is left in build/fuzz/; once the fault is fixed, add it to the unit
# tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
seconds=${1:-60}
build=build/fuzz

deploy/install-packages.sh build clang
cmake -S . -B "$build" -G Ninja -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_CXX_FLAGS_RELEASE='-O1 -gline-tables-only -DNDEBUG' \
  -DKITH_SANITIZE=fuzzer-no-link,address,undefined
cmake --build "$build" --target table_fuzzer query_line_fuzzer

mkdir -p "$build"/corpus/{table,query_line}
cp deploy/sample/transfers.csv deploy/sample/social/*.csv "$build/corpus/table/"
split --lines=1 deploy/sample/queries.txt "$build/corpus/query_line/line-"
for name in table query_line; do
  "$build/bin/${name}_fuzzer" "$build/corpus/$name" -dict=tests/fuzz/words.dict -max_len=512 \
    -max_total_time="$seconds" -timeout=10 -artifact_prefix="$build/$name-"
done
