#!/usr/bin/env bash
# Tests on other file systems, and on two hosts. They need root, so CI leaves them out.
# Arguments go to pytest, as in -k two_hosts.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
"$root/jobs/setup.sh" test
if ! type ip mkfs.xfs mkfs.ext3 mkfs.btrfs >/dev/null 2>&1; then
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends iproute2 xfsprogs e2fsprogs btrfs-progs
fi
# In a namespace of their own, mounts end with the tests.
PYTHONPATH=$root/tests/e2e exec unshare --mount "$root/build/venv/bin/python" -m pytest -q \
  -p no:cacheprovider "$root"/tests/stacks/*.py "$@"
