"""The whole move pack for 500 people: python -m tests.benchmarks.pack"""

import subprocess
import sys
import tempfile
from pathlib import Path

from fmdesk import api
from tests.benchmarks.measure import missed, report, seconds
from tests.support.pdf import page_sizes_mm


def main():
    with tempfile.TemporaryDirectory() as name:
        project, pdf = Path(name) / "p.fmdesk", Path(name) / "pack.pdf"
        api.demo(project, people=2000)
        taken = seconds(
            lambda: subprocess.run([sys.executable, "-m", "fmdesk", "report", project, "pack", "-o", pdf], check=True)
        )
        report(
            f"fmdesk report pack: {len(api.list_records(project, 'moves'))} moves, {len(page_sizes_mm(pdf))} pages",
            taken,
            5,
            "s",
        )
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
