#!/usr/bin/env bash
# `npm run check:python`: lints the package, builds its wheel, installs that outside the checkout, and tests it against
# a real service. It downloads nothing. PYTHON needs flake8, mypy, pandas, pip, setuptools and wheel.
# FRAMES_PYTHON names a Python that has pandas, polars, pyarrow, geopandas and scikit-learn, for the tests of those.
set -euo pipefail
cd "$(dirname "$0")"
python=${PYTHON:-/usr/bin/python3}
export PYTHONDONTWRITEBYTECODE=1 PIP_ROOT_USER_ACTION=ignore PIP_DISABLE_PIP_VERSION_CHECK=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m flake8 --max-line-length 130 .
"$python" -m mypy src tests ../../bench/python.py
# A build leaves files beside its sources, so it gets a copy. That has the solver, which `npm run build` has put there.
cp -R . "$scratch/source"
"$python" -m pip wheel --quiet --no-index --no-deps --no-build-isolation --wheel-dir "$scratch" "$scratch/source"
"$python" -m pip install --quiet --no-index --target "$scratch/installed" "$scratch"/siteq-*.whl
export PYTHONPATH="$scratch/installed"
"$python" -m unittest "$@"
optional="import geopandas, polars, pyarrow, sklearn"
if [[ -n ${FRAMES_PYTHON:-} ]]; then
  "$FRAMES_PYTHON" -c "$optional"
  "$FRAMES_PYTHON" -m unittest tests.test_data tests.test_frames tests.test_estimator
elif ! "$python" -c "$optional" 2>/dev/null; then
  echo "Tests of polars, Arrow, GeoPandas or scikit-learn were skipped. Set FRAMES_PYTHON to a Python that has them." >&2
fi
