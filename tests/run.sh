#!/usr/bin/env bash
# Installs what is missing, builds, and runs every test. Arguments go to ctest.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
"$root/jobs/setup.sh" test
cd "$root/build"
ctest --output-on-failure --no-tests=error --parallel 2 --timeout 900 "$@"
