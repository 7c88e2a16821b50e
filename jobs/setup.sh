#!/usr/bin/env bash
# Installs what is missing, on Debian or Ubuntu, and builds build/qkep.
#   jobs/setup.sh [run | docs | test | lint] [CMAKE OPTION...]
# Each level adds to the one before. With cluster modules loaded, it installs no system package.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
level=${1:-run}
shift || true
[[ $level =~ ^(run|docs|test|lint)$ ]] || { echo "usage: $0 [run | docs | test | lint] [CMAKE OPTION...]" >&2; exit 2; }

missing=()
has() { command -v "$1" >/dev/null; }
# need PACKAGES TEST...: the packages are missing unless the test passes.
need() {
  local packages
  read -ra packages <<<"$1"
  "${@:2}" >/dev/null 2>&1 || missing+=("${packages[@]}")
}
has_parallel_hdf5() { has h5pcc || has h5pcc.openmpi || [[ ${HDF5_ROOT:-} ]]; }
has_sanitizers() { echo 'int main(void) { return 0; }' | clang -fsanitize=address,fuzzer-no-link -xc - -o /dev/null; }

need build-essential has "${CC:-cc}"
need make has make
need cmake has cmake
need pkg-config has pkg-config
need libopenmpi-dev has mpicc
need openmpi-bin has mpirun
need libhdf5-openmpi-dev has_parallel_hdf5
need libconfig-dev pkg-config --exists libconfig
need libgsl-dev has gsl-config
[[ $level == run ]] || need "python3 python3-venv" python3 -c 'import ensurepip'
if [[ $level == test || $level == lint ]]; then
  set -- -DQKEP_TESTS=ON "$@"
  need libcmocka-dev pkg-config --exists cmocka
  need hdf5-tools has h5dump
  need strace has strace # to kill a run at a chosen write
  need git has git
  need file has file # for CPack
fi
if [[ $level == lint ]]; then
  need shellcheck has shellcheck
  need clang-format has clang-format
  need clang-tidy has clang-tidy
  need "clang libclang-rt-dev" has_sanitizers
fi

if ((${#missing[@]})); then
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  if [[ ${LOADEDMODULES:-} ]] || ! has apt-get || ! has "${as_root[0]:-env}"; then
    echo "Installing nothing. If the build fails, provide what Debian calls: ${missing[*]}" >&2
  else
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
  fi
fi

cmake -S "$root" -B "$root/build" --log-level=WARNING "$@" >/dev/null
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc) # which would obey those
echo "Building $root/build/qkep"
cmake --build "$root/build" --parallel $((cores < 8 ? cores : 8)) >/dev/null

# The Python package and the tools for its level, in an environment of the build's own.
venv=$root/build/venv
hosts=$root/build/hosts
pip_install() { "$1/bin/python" -m pip install --quiet --disable-pip-version-check "${@:2}"; }
packages_of() { "$1/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'; }
# The package then loads this build's library, however often that is made again.
[[ $level == run ]] || ln -sfn ../../../build/libqkep.so "$root/analysis/qkep/library/libqkep.so"
extras=docs
[[ $level == docs ]] || extras+=,test
[[ $level != lint ]] || extras+=,lint
if [[ $level != run && ! $venv/.$level -nt $root/pyproject.toml ]]; then
  echo "Installing the Python package into $venv"
  python3 -m venv "$venv"
  pip_install "$venv" --config-settings={wheel.cmake=false,editable.mode=inplace} --editable "${root}[$extras]"
  # Leaves a plain path, with no import hook, so that PYTHONPATH can still choose another checkout.
  site=$(packages_of "$venv")
  sed -i '/^import /d' "$site"/*qkep*.pth
  touch "$venv/.docs"
  [[ $level != docs ]] || exit 0

  # PyCBC holds NumPy and SciPy back, so it gets an environment that borrows the rest from this one.
  echo "Installing PyCBC and bilby into $hosts"
  python3 -m venv --without-pip "$hosts"
  printf '%s\n' "$site" "$root/analysis" >"$(packages_of "$hosts")/borrowed.pth"
  if pip_install "$hosts" --no-compile 'qkep[pycbc,bilby,exports]'; then
    touch "$venv/.test" "$venv/.$level"
  else
    echo "They did not install, so the test python_hosts will fail; the others can run" >&2
  fi
fi
