#!/bin/bash
# Builds the Python package, installs it in an environment under target/, and runs its tests. It
# needs Rust, and Python 3.10 or later. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

environment=target/python
[ -x $environment/bin/pip ] || "${PYTHON:-python3}" -m venv $environment
CARGO_TARGET_DIR=$PWD/$environment/build MATURIN_PEP517_ARGS=--locked \
    $environment/bin/pip install --quiet --disable-pip-version-check './fpfi-python[test]'
$environment/bin/pytest --quiet fpfi-python/tests "$@"
