"""CI does not run the benchmarks, so it at least checks that they still load."""

import subprocess
import sys

from tests.support.folders import ROOT


def test_every_benchmark_loads():
    names = [f"tests.benchmarks.{each.stem}" for each in sorted((ROOT / "tests" / "benchmarks").glob("*.py"))]
    assert len(names) > 10
    loading = subprocess.run([sys.executable, "-c", f"import {', '.join(names)}"], cwd=ROOT, capture_output=True)
    assert loading.returncode == 0, loading.stderr.decode()
