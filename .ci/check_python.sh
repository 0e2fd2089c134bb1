#!/bin/bash
# Builds the wheel, installs it in a fresh environment outside the checkout, and tests it there.
#
# Usage: check_python.sh [PROFILE]. PROFILE is cargo's (default: release). It needs Python 3.10 or later, with venv.
set -euo pipefail

profile=${1:-release}
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${PYTHON:-python3}" -m venv "$work/env"
export PATH="$work/env/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1
unset PYTHONPATH
pip install --quiet --no-compile findiff maturin mypy pytest xarray

features=python
[ "$profile" != dev ] || features+=,as-in-workspace
(cd "$root" && maturin build --profile "$profile" --features "$features" --out "$work/wheels")
wheel=$(echo "$work"/wheels/mepde-*-abi3-*.whl)
pip install --quiet --no-compile "${wheel}[sympy]"

cd "$work"
cp -r "$root/scheme-py/tests" "$root/tests/released" "$root/docs/python.md" .
pytest --quiet -W error tests
# A later release may warn where an earlier one did not, and the releases' files may share names.
pytest --quiet --import-mode=importlib released
pytest --quiet -W error --doctest-glob=python.md --doctest-modules python.md --pyargs mepde
mypy --strict --config-file "$root/pyproject.toml" "$root/scheme-py/python/mepde"
mypy --strict --config-file "$root/pyproject.toml" tests/typed_use.py
stubtest --mypy-config-file "$root/pyproject.toml" mepde._native
