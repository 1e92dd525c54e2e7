"""Installing fmdesk as its users get it: from a wheel, into an environment that holds nothing else."""

import os
import subprocess
import sys
from pathlib import Path

from launch import PINS, PROGRAMS, ROOT


class Installation:
    def __init__(self, folder: Path) -> None:
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        self.folder, self.programs = folder, folder / PROGRAMS.name

    def run(self, program: str | Path, *arguments: str | Path) -> None:
        """Away from the checkout, so that nothing missing from the installation is found there instead."""
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        # As variables, the pins also reach the environment in which pip builds the wheel.
        environment |= dict.fromkeys(("PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"), PINS.as_uri())
        environment["FMDESK_HOME"] = str(self.folder / "home")
        subprocess.run([self.programs / program, *arguments], cwd=self.folder, env=environment, check=True)

    def pip(self, *arguments: str | Path) -> None:
        self.run("python", "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)

    def build_wheel(self) -> Path:
        self.pip("wheel", "--no-deps", "--wheel-dir", self.folder, ROOT)
        return next(self.folder.glob("fmdesk-*.whl"))
