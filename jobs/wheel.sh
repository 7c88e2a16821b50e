#!/usr/bin/env bash
# Makes a Linux wheel that carries libqkep and GSL, in dist/ or in the folder given.
#   jobs/wheel.sh [FOLDER]
# It needs a C compiler and GSL, and runs on this C library or a newer one. GSL_LICENCE names the
# text of the GPL, version 3, and PYTHON an interpreter that already has the tools below.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
out=${1:-$root/dist}
licence=${GSL_LICENCE:-/usr/share/common-licenses/GPL-3}
[[ -r $licence ]] || { echo "$0: cannot read $licence: set GSL_LICENCE to GSL's COPYING" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python=${PYTHON:-$work/venv/bin/python}
if [[ ! ${PYTHON:-} ]]; then
  python3 -m venv "$work/venv"
  "$python" -m pip install --quiet --disable-pip-version-check auditwheel build cmake ninja patchelf scikit-build-core
fi
PATH=$(dirname "$python"):$PATH

# By way of the source archive, so that nothing else in the checkout gets in.
"$python" -m build --no-isolation --sdist --outdir "$work" "$root"
sources=$work/sources
mkdir "$sources"
tar -xf "$work"/*.tar.gz -C "$sources" --strip-components=1

# This wheel will carry GSL, so its metadata must name GSL's licence too.
cp "$licence" "$sources/COPYING.GSL"
sed -i -e 's/^license = "MIT"/license = "MIT AND GPL-3.0-or-later"/' \
  -e 's/^license-files = \[/&"COPYING.GSL", /' "$sources/pyproject.toml"
"$python" -m build --no-isolation --wheel --outdir "$work/plain" "$sources"
wheel=$(echo "$work"/plain/*.whl)
[[ $wheel != *-any.whl ]] || { echo "$0: the library did not build: see above" >&2; exit 1; }
"$python" -m auditwheel repair --wheel-dir "$out" "$wheel"
