"""Installs fmdesk into a new environment, and takes a project from a staff list to a move pack there.

python3 packaging/check_wheel.py         from a wheel of the files as they are
python3 packaging/check_wheel.py --git   from the last commit, as `pip install git+file://...` does
"""

import argparse
import tempfile
from pathlib import Path

from installation import Installation
from launch import ROOT, install_system_packages

TABLES = {
    "spaces": "Building,Floor,Space,Capacity\nHQ,1,101,1\nHQ,1,102,1\nHQ,1,103,1\n",
    "people": "Employee ID,Name,Space\nE1,Ann Lee,101\nE2,Bob Roy,102\n",
    "moves": "Employee ID,To Space,Date\nE1,102,2099-03-02\nE2,103,2099-03-02\n",
}
STEPS = (
    "import hq.fmdesk spaces.csv",
    "import hq.fmdesk people.csv",
    "import hq.fmdesk moves.csv --schedule Spring",
    "sequence hq.fmdesk --schedule Spring --start 2099-03-02 --per-wave 1",
    "check hq.fmdesk",
    "report hq.fmdesk pack -o pack.pdf",
    "self-test",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--git", action="store_true")
    from_git = parser.parse_args().git
    install_system_packages(window=False)
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(Path(folder))
        installation.pip("install", f"git+{ROOT.as_uri()}" if from_git else installation.build_wheel())
        for name, text in TABLES.items():
            Path(folder, f"{name}.csv").write_text(text)
        for step in STEPS:
            print(f"fmdesk {step}", flush=True)
            installation.run("fmdesk", *step.split())


if __name__ == "__main__":
    main()
