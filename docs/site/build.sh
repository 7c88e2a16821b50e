#!/usr/bin/env bash
# Installs what is missing, regenerates the two reference pages, and builds the manual in build/site.
#   docs/site/build.sh
#   docs/site/build.sh --check BUILD PYTHON
# The second form is a test. It uses that build folder and Python as they are, and fails if a
# reference page is out of date.
set -euo pipefail
[[ $# == 0 || ($# == 3 && $1 == --check) ]] || { echo "usage: $0 [--check BUILD PYTHON]" >&2; exit 2; }
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
check=${1:-} build=${2:-$root/build} python=${3:-$root/build/venv/bin/python}
[[ $check ]] || "$root/jobs/setup.sh" docs

"$build/qkep_reference" >"$build/reference.md"
PYTHONUTF8=1 "$python" "$root/docs/site/python_reference.py" >"$build/python-reference.md"
for page in reference.md python-reference.md; do
  if [[ ! $check ]]; then
    cp "$build/$page" "$root/docs/$page"
  elif ! diff -u "$root/docs/$page" "$build/$page"; then
    echo "docs/$page is out of date: run docs/site/build.sh, and commit it" >&2
    exit 1
  fi
done

rm -rf "$build/site"
"$python" -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir "$root/docs/site" \
  --doctree-dir "$build/doctrees" "$root" "$build/site"
echo "Open $build/site/index.html"
