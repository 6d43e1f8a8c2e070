"""The cache of compiled kernels."""

import os
import shutil
import subprocess
import sys

import pytest

from tests import oracle


@pytest.mark.slow
def test_it_works_where_no_cache_can_be_written():
    """Root ignores permissions, so the refusal is made where numba asks for a folder."""
    code = """
import numba.core.caching as caching
def refuse(self): raise PermissionError
caching._CacheLocator.ensure_cache_path = refuse
import carev_sat, carev_sat.kernels.decide as kernel
print(carev_sat.verify_many([45, 30], 5).tolist(), kernel.decide.stats.cache_path)
"""
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    assert subprocess.check_output([sys.executable, "-c", code], text=True, env=environment) == "[True, False] None\n"


@pytest.mark.slow
def test_the_cache_notices_a_change_to_a_called_kernel(tmp_path):
    shutil.copytree(oracle.ROOT / "carev_sat", tmp_path / "carev_sat", ignore=shutil.ignore_patterns("__pycache__"))
    kernels, head = tmp_path / "carev_sat/kernels", "from carev_sat.kernels.jit import kernel\n"
    (kernels / "outer.py").write_text(f"{head}from .inner import inner\n@kernel\ndef outer(): return inner()")
    code = "from carev_sat.kernels.outer import outer; print(outer(), len(outer.stats.cache_hits))"
    for value, shown in [(1, "1 0"), (1, "1 1"), (20, "20 0")]:
        if shown.endswith("0"):
            (kernels / "inner.py").write_text(f"{head}@kernel\ndef inner(): return {value}")
        assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=tmp_path).strip() == shown
