"""Sets fmdesk up in .venv, and opens the window.

python3 packaging/launch.py [ARGUMENTS]    the window, or any fmdesk command
python3 packaging/launch.py --test [ARGS]  the tests, which need no display
python3 packaging/launch.py --lint         ruff, mypy and import-linter
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
PINS = ROOT / "packaging" / "constraints.txt"

# Each library that Qt loads, with its package on Debian and Ubuntu.
ALWAYS_NEEDED = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
NEEDED_FOR_A_WINDOW = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_packages(*, window: bool) -> list[str]:
    wanted = ALWAYS_NEEDED | (NEEDED_FOR_A_WINDOW if window else {})
    missing = [package for library, package in wanted.items() if not _loads(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        missing.append("fonts-dejavu-core")
    try:
        import ensurepip  # noqa: F401
    except ImportError:
        if not PYTHON.exists():
            missing.append(f"python3.{sys.version_info.minor}-venv")
    return missing


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root without asking, or None if that is not allowed."""
    if sys.platform == "win32" or os.geteuid() == 0:
        return []
    allowed = shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0
    return ["sudo", "-n"] if allowed else None


def _install_with_apt(missing: Sequence[str]) -> None:
    if not shutil.which("apt-get"):
        print(f"If this does not work, install your system's equivalents of: {' '.join(missing)}", file=sys.stderr)
        return
    if (prefix := _as_root()) is not None:
        print(f"Installing {' '.join(missing)}", flush=True)
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.run([*apt, "update"])
        install = [*apt, "install", "-y", "--no-install-recommends", *missing]
        if subprocess.run(install, stdout=subprocess.DEVNULL).returncode == 0:
            return
    sys.exit(
        f"Some system packages are missing. Run this, then start again:\n\n  sudo apt-get install {' '.join(missing)}"
    )


def install_system_packages(*, window: bool) -> None:
    """The libraries that Qt needs on Linux."""
    if sys.platform == "linux" and (missing := missing_packages(window=window)):
        _install_with_apt(missing)


def install_debian_packages(packages: Sequence[str]) -> None:
    if not shutil.which("dpkg") or subprocess.run(["dpkg", "--status", *packages], capture_output=True).returncode:
        _install_with_apt(packages)


def make_environment(extra: str) -> None:
    """Does nothing unless the requirements, the Python or the folder have changed since the last time."""
    recipe = PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + f"{sys.version}{ROOT}".encode()
    digest, stamp = hashlib.sha256(recipe).hexdigest(), ENVIRONMENT / "installed.txt"
    earlier = stamp.read_text().split() if stamp.exists() and PYTHON.exists() else []
    if earlier[:1] != [digest]:
        subprocess.run([sys.executable, "-m", "venv", "--clear", ENVIRONMENT], check=True)
        earlier = [digest]
    elif not extra or extra in earlier:
        return
    print("Installing fmdesk's libraries. The first time takes a few minutes.", flush=True)
    target = f".[{extra}]" if extra else "."
    install = [
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--constraint",
        "packaging/constraints.txt",
        "--editable",
        target,
    ]
    subprocess.run([PYTHON, "-m", "pip", *install], cwd=ROOT, check=True)
    stamp.write_text(" ".join([*earlier, extra]))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"fmdesk needs Python 3.11 or newer. This is {sys.version.split()[0]}.")
    extra = {"--test": "test", "--lint": "lint"}.get(arguments[0], "") if arguments else ""
    install_system_packages(window=not extra)
    try:
        make_environment(extra)
    except subprocess.CalledProcessError:
        sys.exit("The libraries could not be installed; the cause is above. The first start needs the internet.")
    if extra == "test":
        return subprocess.run([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT).returncode
    if extra == "lint":
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.run([PROGRAMS / name, *flags], cwd=ROOT).returncode != 0 for name, *flags in checks)
    return subprocess.run([PYTHON, "-P", "-m", "fmdesk", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
