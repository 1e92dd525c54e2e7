"""Builds dist/fmdesk-<version>-setup.exe, on Windows with NSIS installed, or on Debian through Wine.

python3 packaging/make_installer.py [--sign COMMAND]
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import wine
from launch import ROOT, install_debian_packages
from make_bundle import BUILD, DESKTOP, DIST, build_bundle

BUNDLE, WORK = DIST / "windows" / "fmdesk", BUILD / "windows"
_LARGEST_MEGABYTES = 350


def installer_path() -> Path:
    return DIST / f"fmdesk-{version()}-setup.exe"


def version() -> str:
    (found,) = re.findall(r'__version__ = "(.+)"', (ROOT / "fmdesk" / "__init__.py").read_text(encoding="utf-8"))
    return str(found)


def removal_script(bundle: Path) -> str:
    """NSIS lines that delete just the bundle's files, and its folders where that leaves them empty."""
    lines = []
    for path in sorted(bundle.rglob("*"), key=lambda each: each.parts, reverse=True):  # A folder follows its contents.
        name = str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"')
    return "\n".join(lines) + "\n"


def _find_nsis() -> str:
    if sys.platform == "linux":
        install_debian_packages(["nsis"])
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if program := shutil.which("makensis") or shutil.which("makensis", path=usual_folder):
        return program
    sys.exit("NSIS 3.08 or newer is needed to build the installer. See https://nsis.sourceforge.io")


def _build_under_wine() -> None:
    """This same script, with pip taking its wheels from those that are already fetched."""
    wheels = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": wine.windows_path(wine.WHEELS)}
    if wine.run_python([wine.windows_path(Path(__file__)), "--bundle-only"], **wheels):
        sys.exit("The bundle for Windows could not be built; the cause is above.")


def _pack(nsis: str, sign: str | None) -> Path:
    (removals := WORK / "removals.nsh").write_text(removal_script(BUNDLE), encoding="utf-8-sig")
    definitions = {
        "VERSION": version(),
        "OUTPUT": installer_path(),
        "BUNDLE": BUNDLE,
        "ICON": WORK / "fmdesk" / "fmdesk.ico",
        "KILOBYTES": sum(each.stat().st_size for each in BUNDLE.rglob("*")) // 1024,
        "REMOVALS": removals,
    }
    if sign:
        definitions["SIGN"] = sign
        for program in BUNDLE.glob("*.exe"):
            subprocess.run(f'{sign} "{program}"', shell=True, check=True)
    flags = [f"-D{name}={value}" for name, value in definitions.items()]
    subprocess.run([nsis, "-V2", "-WX", *flags, DESKTOP / "windows" / "installer.nsi"], check=True)
    return installer_path()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sign", metavar="COMMAND", help="signs the file whose name is added to it")
    parser.add_argument("--bundle-only", action="store_true", help="stop before packing, on Windows")
    options = parser.parse_args()
    if options.bundle_only:
        build_bundle(WORK, BUNDLE.parent)
        return
    nsis = _find_nsis()
    if sys.platform == "win32":
        build_bundle(WORK, BUNDLE.parent)
    else:
        _build_under_wine()
    installer = _pack(nsis, options.sign)
    if (megabytes := installer.stat().st_size / 1e6) > _LARGEST_MEGABYTES:
        sys.exit(f"{installer} has {megabytes:.0f} MB, and may have {_LARGEST_MEGABYTES}.")
    print(f"Wrote {installer} ({megabytes:.0f} MB)")


if __name__ == "__main__":
    main()
