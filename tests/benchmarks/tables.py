"""Importing a staff list of 20,000 rows: python -m tests.benchmarks.tables"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import missed, report, seconds


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

        def run(lines):
            (folder / "in.csv").write_text("\n".join(lines), encoding="utf-8")
            command = [sys.executable, "-m", "fmdesk", "import", folder / "p.fmdesk", folder / "in.csv"]
            return seconds(lambda: subprocess.run(command, check=True, env=os.environ | {"FMDESK_HOME": name}))

        run(["Building,Floor,Space,Capacity", *(f"HQ,{n // 200},{n},4" for n in range(5000))])
        rows = (
            f"E{n},Generated Person {n},p{n}@example.com,Team {n % 300},HQ,{n // 800},{n // 4}" for n in range(20_000)
        )
        staff = ["Employee ID,Name,Email,Department,Building,Floor,Space", *rows]
        report("fmdesk import of 20,000 people with their rooms", run(staff), 5, "s")
        report("the same again", run(staff), 5, "s")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
