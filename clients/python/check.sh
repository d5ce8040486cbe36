#!/usr/bin/env bash
# `npm run check:python`: lints the package, builds its wheel, installs that outside the checkout, and tests it against
# a real service. It downloads nothing. PYTHON needs flake8, mypy, pandas, pip, setuptools and wheel.
set -euo pipefail
cd "$(dirname "$0")"
python=${PYTHON:-/usr/bin/python3}
export PYTHONDONTWRITEBYTECODE=1 PIP_ROOT_USER_ACTION=ignore PIP_DISABLE_PIP_VERSION_CHECK=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m flake8 --max-line-length 130 .
"$python" -m mypy src tests
# A build leaves files beside its sources, so it gets a copy.
cp -R . "$scratch/source"
"$python" -m pip wheel --quiet --no-index --no-deps --no-build-isolation --wheel-dir "$scratch" "$scratch/source"
"$python" -m pip install --quiet --no-index --target "$scratch/installed" "$scratch"/siteq-*.whl
PYTHONPATH="$scratch/installed" "$python" -m unittest "$@"
