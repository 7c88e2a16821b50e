#!/usr/bin/env bash
# Builds, installs the peers into build/venv, and prints the figures of docs/performance.md.
#   tests/bench/run.sh [kernel] [inspiral] [merger] [sky] [forecasts] [population] [python]
#                      [cluster] [cluster-scaling] [pipeline] [uneven] [catalogue] [scale]
# The default is all of them.
# It writes up to 4 GB under build/, or under BENCH_DIR. Keep the machine otherwise idle.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
"$root/jobs/setup.sh" test
"$root/build/venv/bin/pip" install --quiet --disable-pip-version-check lalsuite kepler.py
exec "$root/build/venv/bin/python" "$root/tests/bench/benchmark.py" "$root/build" "$@"
