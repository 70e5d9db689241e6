import doctest
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import fpfi
import pytest

ROOT = Path(__file__).parents[2]
MODULES = ["fpfi", *(module.name for module in pkgutil.iter_modules(fpfi.__path__, "fpfi."))]


def test_the_docstrings_are_true():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 25


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/weights.md", "fpfi-python/README.md"]
)
def test_the_manual_is_true(page):
    blocks = (ROOT / page).read_text(encoding="utf-8").split("```pycon")[1:]
    text = "\n".join(block.split("```")[0] for block in blocks)
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert result.failed == 0 < result.attempted


def test_the_stubs_match_the_module(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "fpfi"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout
