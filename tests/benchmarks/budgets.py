"""Every budget of the window, the files and the paper, in one run: python -m tests.benchmarks.budgets

It needs an idle computer for half an hour, FMDESK_CORPUS, and what `scheduling` needs.
"""

import subprocess
import sys

from tests.support.folders import ROOT

RUNS = (
    *(f"{name} {size}" for name in ("start", "window", "grid", "pauses") for size in ("usual", "large")),
    *("scheduling", "ifc", "pack", "seating first"),
)


def holds(run):
    print(f"\n{run}", flush=True)
    name, *arguments = run.split()
    return subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}", *arguments], cwd=ROOT).returncode == 0


def main():
    missed = [run for run in RUNS if not holds(run)]
    return f"\nMissed in: {', '.join(missed)}" if missed else None


if __name__ == "__main__":
    sys.exit(main())
