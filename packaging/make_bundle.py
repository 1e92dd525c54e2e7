"""Builds the desktop bundle for this kind of computer into dist/, and runs its self-test.

python3 packaging/make_bundle.py
"""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

from installation import Installation
from launch import ROOT, install_system_packages

DESKTOP, BUILD, DIST = ROOT / "packaging" / "desktop", ROOT / "build", ROOT / "dist"


def add_desktop_files(bundle: Path) -> None:
    """Beside the program, where they are seen. macOS needs none: it reads the application's Info.plist."""
    if sys.platform == "linux":
        shutil.copytree(DESKTOP / "linux", bundle, dirs_exist_ok=True)
    shutil.copy(next(bundle.rglob("THIRD-PARTY-NOTICES.txt")), bundle)


def archive(bundle: Path, version: str) -> str:
    name = str(DIST / f"fmdesk-{version}-{platform.system()}-{platform.machine()}".lower())
    if sys.platform == "darwin":  # Python's zip would lose the links that the signature covers.
        subprocess.run(["ditto", "-c", "-k", "--keepParent", bundle, f"{name}.zip"], check=True)
        return f"{name}.zip"
    return shutil.make_archive(name, "zip" if sys.platform == "win32" else "gztar", DIST, bundle.name)


def build_bundle(work: Path, output: Path) -> tuple[Path, str]:
    """The bundle's folder, once it has passed its self-test, and its version."""
    install_system_packages(window=True)  # The bundle takes along those that a desktop may lack.
    installation = Installation(work / "environment")
    wheel = installation.build_wheel()
    installation.pip("install", "--no-compile", f"{wheel}[bundle]")
    # For the standard licences' texts. It has 37,000 files, so it is read without being installed.
    installation.pip("download", "--no-deps", "--dest", installation.folder, "licensedcode-data")
    folders = ("--workpath", work, "--distpath", output)
    installation.run("pyinstaller", "--noconfirm", "--clean", "--log-level=WARN", *folders, DESKTOP / "fmdesk.spec")
    if sys.platform == "darwin":
        bundle = output / "fmdesk.app"
        program = bundle / "Contents" / "MacOS" / "fmdesk"
    else:
        add_desktop_files(bundle := output / "fmdesk")
        program = bundle / "fmdesk"
    installation.run(program, "self-test")
    return bundle, wheel.name.split("-")[1]


def main() -> None:
    print(f"Wrote {archive(*build_bundle(BUILD, DIST))}")


if __name__ == "__main__":
    main()
