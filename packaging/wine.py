"""Runs Windows' Python under Wine, with the pinned Windows wheels, so that Debian can test and build for Windows.

python3 packaging/wine.py -m pytest             the tests
python3 packaging/wine.py -m fmdesk self-test   or any other arguments for Python

The first call sets everything up in FMDESK_WINE_HOME, by default ~/.cache/fmdesk-wine. It needs Debian 12 and
micromamba, which fetches Windows' Python from conda-forge.
"""

import os
import re
import select
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from launch import PINS, install_debian_packages

HOME = Path(os.environ.get("FMDESK_WINE_HOME") or Path.home() / ".cache" / "fmdesk-wine")
PYTHON_FOLDER, WHEELS, MISSING_LIBRARIES = HOME / "python", HOME / "wheels", HOME / "missing-libraries"
PYTHON = PYTHON_FOLDER / "python.exe"
PYTHON_VERSION = "3.11"
DEBIAN_PACKAGES = ("wine", "wine64", "xvfb", "binutils-mingw-w64-x86-64", "fonts-liberation")
_FOR_WINDOWS = ("--platform", "win_amd64", "--python-version", PYTHON_VERSION, "--only-binary", ":all:")
_CHATTER = re.compile(rb"(wine: Read access denied for device|EnableNonClientDpiScaling).*\n")  # Of what Wine lacks.
_WINDOW_FONTS = ("LiberationSans-", "DejaVuSans.")  # The second has the symbols.
_FONTS_KEY = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion\Fonts"
_COLOUR_FUNCTIONS = ("OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle", "WcsCreateIccProfile")


def windows_path(path: Path) -> str:
    """Wine shows the whole file system as drive Z."""
    return "Z:" + str(path.absolute()).replace("/", "\\")


def _quietly(*command: str | Path, environment: Mapping[str, str] = os.environ) -> str:
    ended = subprocess.run(command, env=environment, capture_output=True, text=True)
    if ended.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{ended.stdout[-2000:]}{ended.stderr[-2000:]}")
    return ended.stdout


def _fetch_from_conda_forge(folder: Path, *packages: str) -> None:
    if not shutil.which("micromamba"):
        sys.exit("micromamba is needed to fetch Windows' Python. See https://mamba.readthedocs.io")
    shutil.rmtree(folder, ignore_errors=True)
    create = ("micromamba", "create", "--yes", "--quiet", "--prefix", folder, "--platform", "win-64")
    _quietly(*create, "--channel", "conda-forge", *packages, environment=os.environ | {"CONDA_OVERRIDE_WIN": "10"})


def _link_library(name: str, exports: Mapping[str, str]) -> None:
    """A DLL whose functions lead to another DLL's, or to `fail`, which returns zero."""
    with tempfile.TemporaryDirectory() as scratch:
        source, compiled, definition = (Path(scratch, f"{name}.{ending}") for ending in ("s", "o", "def"))
        source.write_text(".globl fail\nfail:\n    movl $0, %eax\n    ret\n")
        lines = [f"LIBRARY {name}.dll", "EXPORTS", *(f"{each} = {target}" for each, target in exports.items())]
        definition.write_text("\n".join(lines) + "\n")
        _quietly("x86_64-w64-mingw32-as", "-o", compiled, source)
        library = MISSING_LIBRARIES / f"{name}.dll"
        _quietly("x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", library, compiled, definition)


def _make_missing_libraries() -> None:
    """What every Windows 10 has and Wine 8 lacks. None of it goes into the installer."""
    MISSING_LIBRARIES.mkdir(exist_ok=True)
    # Qt converts text with Windows' ICU. conda-forge's has the same functions, with its version in their names.
    _fetch_from_conda_forge(HOME / "icu", "--no-deps", "icu")
    common = next((HOME / "icu" / "Library" / "bin").glob("icuuc[0-9]*.dll"))
    version = common.stem.removeprefix("icuuc")
    for library in (common, common.with_name(f"icudt{version}.dll")):
        shutil.copy(library, MISSING_LIBRARIES)
    converters = re.findall(rf"\b(ucnv_\w+)_{version}\b", _quietly("x86_64-w64-mingw32-objdump", "-p", common))
    _link_library("icuuc", {name: f"{common.stem}.{name}_{version}" for name in converters})
    _link_library("mscms", dict.fromkeys(_COLOUR_FUNCTIONS, "fail"))  # Qt then does without a colour profile.
    _link_library("bcryptprimitives", {"ProcessPrng": "advapi32.SystemFunction036"})  # Rust's random numbers.
    shutil.copy(PYTHON_FOLDER / "ucrtbase.dll", MISSING_LIBRARIES)  # Wine's C runtime lacks functions that NumPy uses.


def _install_wheels() -> None:
    """By this computer's pip, which is many times quicker than one under Wine."""
    pip, site = (sys.executable, "-m", "pip", "--quiet"), PYTHON_FOLDER / "Lib" / "site-packages"
    shutil.rmtree(WHEELS, ignore_errors=True)
    _quietly(*pip, "download", "--no-deps", "--dest", WHEELS, *_FOR_WINDOWS, "--requirement", PINS)
    shutil.rmtree(site, ignore_errors=True)
    # The first is read as a zip. The others drive a browser, of which Wine has none.
    wheels = [
        each for each in WHEELS.glob("*.whl") if not each.name.startswith(("licensedcode", "playwright", "greenlet"))
    ]
    _quietly(*pip, "install", "--no-deps", "--target", site, *_FOR_WINDOWS, *wheels)


def set_up() -> None:
    """Does only what has not been done for this script and these pins."""
    install_debian_packages(DEBIAN_PACKAGES)
    HOME.mkdir(parents=True, exist_ok=True)
    if not (ready := HOME / f"python-{PYTHON_VERSION}-ready").exists():
        print(f"Setting up Windows' Python in {HOME}. This takes a few minutes.", file=sys.stderr)
        _fetch_from_conda_forge(PYTHON_FOLDER, f"python={PYTHON_VERSION}")
        _make_missing_libraries()
        (HOME / PINS.name).unlink(missing_ok=True)
        ready.touch()
    if not (installed := HOME / PINS.name).exists() or installed.read_bytes() != PINS.read_bytes():
        _install_wheels()
        shutil.copy(PINS, installed)


@contextmanager
def screen() -> Iterator[None]:
    """Wine needs one, so a virtual screen is started if there is none."""
    if os.environ.get("DISPLAY"):
        yield
        return
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        assert server.stdout
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        try:
            yield
        finally:
            del os.environ["DISPLAY"]
            server.terminate()


def _output_of(process: "subprocess.Popen[bytes]", pipe: int) -> Iterator[bytes]:
    """Yield what a program prints until it ends. Wine's services inherit the pipe, and may keep it open for longer."""
    while True:
        has_ended = process.poll() is not None
        if select.select([pipe], [], [], 0.5)[0]:
            if not (output := os.read(pipe, 1 << 16)):
                return
            yield output
        elif has_ended:
            return


class Prefix:
    """One simulated Windows 10 computer, with nothing installed on it. It is made if it is missing."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.drive = folder, folder / "drive_c"
        if not (ready := folder / "ready").exists():
            for command in (("wine", "wineboot", "--init"), ("wine", "winecfg", "-v", "win10")):
                _quietly(*command, environment=self._environment() | {"WINEDLLOVERRIDES": "mscoree,mshtml="})
            self.wait_until_idle()
            shutil.copytree(MISSING_LIBRARIES, self.drive / "windows" / "system32", dirs_exist_ok=True)
            ready.touch()
        for font in Path("/usr/share/fonts").rglob("*.tt[fc]"):  # Where Qt looks when it has no screen.
            if not (link := self.drive / "windows" / "Fonts" / font.name).is_symlink():
                link.symlink_to(font)
                if font.name.startswith(_WINDOW_FONTS):  # On a screen Qt sees only fonts that are registered.
                    entry = ("/v", f"{font.stem} (TrueType)", "/d", font.name, "/f")
                    _quietly("wine", "reg", "add", _FONTS_KEY, *entry, environment=self._environment())

    def _environment(self) -> dict[str, str]:
        return {
            **os.environ,
            "LANG": "C.UTF-8",  # Or Wine cannot name files outside ASCII.
            "WINEPREFIX": str(self.folder),
            "WINEDEBUG": os.environ.get("WINEDEBUG", "-all"),
            # No offer to download .NET or a browser, no debugger's window after a crash, and our libraries first.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe=;ucrtbase,mscms=n,b",
        }

    def wait_until_idle(self) -> None:
        _quietly("wineserver", "--wait", environment=self._environment())

    def run(self, program: str | Path, *arguments: str, **variables: str) -> int:
        """Its output goes through a pipe, since Python under Wine cannot start with a file in that place."""
        command, pipe = ["wine", program, *arguments], subprocess.PIPE
        environment = self._environment() | variables
        with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT) as process:
            assert process.stdin and process.stdout
            process.stdin.close()
            for output in _output_of(process, process.stdout.fileno()):
                sys.stdout.buffer.write(_CHATTER.sub(b"", output))
                sys.stdout.flush()
        return process.returncode


def run_python(arguments: Sequence[str], **variables: str) -> int:
    set_up()
    search_path = ";".join(windows_path(each) for each in (PYTHON_FOLDER, PYTHON_FOLDER / "Library" / "bin"))
    if corpus := os.environ.get("FMDESK_CORPUS"):
        variables["FMDESK_CORPUS"] = windows_path(Path(corpus))
    with screen():
        return Prefix(HOME / "prefix").run(PYTHON, *arguments, WINEPATH=search_path, **variables)


if __name__ == "__main__":
    sys.exit(run_python(sys.argv[1:]))
