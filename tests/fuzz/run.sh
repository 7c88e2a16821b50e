#!/usr/bin/env bash
# Builds the fuzz targets with clang, libFuzzer and the sanitizers, and runs each in turn.
# Usage: tests/fuzz/run.sh [SECONDS_EACH [BUILD_FOLDER]]
# The corpus, and any input that fails, are kept in BUILD_FOLDER/study and BUILD_FOLDER/table.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
seconds=${1:-300}
mkdir -p "${2:-$root/build-fuzz}"
build=$(cd "${2:-$root/build-fuzz}" && pwd)

cmake -S "$root" -B "$build" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=RelWithDebInfo \
  -DCMAKE_C_FLAGS=-fsanitize=fuzzer-no-link -DQKEP_TESTS=ON -DQKEP_SANITIZE=ON -DQKEP_FUZZ=ON
cmake --build "$build" --target fuzz_study fuzz_table

# The dictionary has every word that the tables and the readers know, so it cannot fall behind them.
grep -rhoE '"[A-Za-z][A-Za-z0-9_]+"' "$root"/src/input "$root"/src/lib/{pipeline,response,source,text} |
  sort -u >"$build/words.dict"

for name in study table; do
  mkdir -p "$build/$name/corpus"
  cd "$build/$name"
  if [[ $name == study ]]; then
    sed 's/ *#.*//' "$root/configs/all-keys.cfg" >corpus/all-keys.cfg
  fi
  iconv -f UTF-8 -t UTF-16 "$root/tests/fuzz/seeds/$name"/* >corpus/utf-16
  "$build/fuzz_$name" -max_total_time="$seconds" -max_len=2048 -timeout=10 -print_final_stats=1 \
    -dict="$build/words.dict" corpus "$root/tests/fuzz/seeds/$name"
done
