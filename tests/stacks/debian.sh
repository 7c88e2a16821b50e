#!/usr/bin/env bash
# Runs the README's two commands in a fresh Debian, on the files that git tracks here. Needs root.
#   tests/stacks/debian.sh [SUITE [COMMAND]]      default: trixie, which is Debian 13
# MIRROR names a Debian mirror. KEEP=FOLDER keeps the system there, and uses it again.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
suite=${1:-trixie}
command=${2:-jobs/local.sh && tests/run.sh}
command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; }

system=${KEEP:-$(mktemp -d)}
[[ ${KEEP:-} ]] || trap 'rm -rf --one-file-system "$system"' EXIT
# Mounts and processes live in namespaces of their own, and end with them.
isolated() { unshare --mount --pid --fork --kill-child --mount-proc "$@"; }

if [[ ! -e $system/etc/debian_version ]]; then
  echo "Installing Debian $suite into $system"
  isolated debootstrap --variant=minbase --include=ca-certificates "$suite" "$system" ${MIRROR:+"$MIRROR"} >/dev/null
  chmod 755 "$system"
  # What this host needs to reach its package mirrors.
  cp /etc/hosts "$system/etc/"
  cp -r /usr/local/share/ca-certificates "$system/usr/local/share/"
  apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date Acquire::http >"$system/etc/apt/apt.conf.d/host"
  chroot "$system" update-ca-certificates >/dev/null
fi
mkdir -p "$system/my qkep" # the space is part of the test
# A kept system keeps its build, but no file that has since been removed here.
find "$system/my qkep" -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf --one-file-system {} +
git -C "$root" ls-files -z | tar -C "$root" --null -T - -c | tar -C "$system/my qkep" -x

# shellcheck disable=SC2016 # the inner shell expands them
isolated bash -ec '
  mount -t proc proc "$1/proc"
  mount --rbind /sys "$1/sys"
  mount --rbind /dev "$1/dev"
  mount -t tmpfs tmpfs "$1/dev/shm"
  chroot "$1" env -i -C "/my qkep" HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin bash -c "$2"
' - "$system" "$command"
echo "Passed on Debian $(cat "$system/etc/debian_version")"
