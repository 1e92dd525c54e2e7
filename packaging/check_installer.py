"""Installs, uses, upgrades and removes the installer in dist/, in a new Wine prefix that has no Python.

python3 packaging/check_installer.py
"""

import sys
import tempfile
from pathlib import Path

import wine
from make_installer import installer_path, version

_APPS_ENTRY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\fmdesk"
_FILE_TYPE = r"HKCU\Software\Classes\.fmdesk"


def require(condition: object, what: str) -> None:
    print(f"{'ok' if condition else 'FAILED':6} {what}", flush=True)
    if not condition:
        sys.exit(1)


def contents(*folders: Path) -> dict[Path, bytes]:
    return {each: each.read_bytes() for folder in folders for each in folder.rglob("*") if each.is_file()}


def check(computer: wine.Prefix) -> None:
    def is_registered(key: str, *value: str) -> bool:
        return computer.run("reg", "query", key, *value) == 0

    require(computer.run(installer_path(), "/S") == 0, f"installing {version()} silently")
    (folder,) = computer.drive.glob("users/*/AppData/Local/Programs/fmdesk")
    program, data = folder / "fmdesk.exe", folder.parents[1] / "fmdesk"
    (shortcut,) = computer.drive.glob("users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/fmdesk.lnk")
    require(is_registered(_APPS_ENTRY, "/v", "DisplayVersion") and is_registered(_FILE_TYPE), "registering")
    require(computer.run(program, "self-test") == 0, "the self-test")

    (projects := folder / "My projects").mkdir()  # The worst place that a user could choose.
    project, staff = wine.windows_path(projects / "Büro.fmdesk"), projects / "staff.csv"
    staff.write_text("Employee ID,Name\nNEW-1,Zoë Example\n", encoding="utf-8")
    made = computer.run(program, "demo", project, "--people", "30")
    require(made == computer.run(program, "import", project, wine.windows_path(staff)) == 0, "making a project")
    before = contents(projects, data)
    require(any(each.is_relative_to(data / "backups") for each in before), "making a backup")

    require(computer.run(installer_path(), "/S") == 0, "installing again")
    require(contents(projects, data) == before, "keeping the project and its backup")
    require(computer.run(program, "check", project) == 0, "opening the project again")

    require(computer.run(folder / "uninstall-fmdesk.exe", "/S") == 0, "uninstalling")
    computer.wait_until_idle()  # The uninstaller carries on as a copy of itself.
    require(contents(folder, data) == before, "leaving the project and its backup, and nothing else")
    require(not (shortcut.exists() or is_registered(_APPS_ENTRY) or is_registered(_FILE_TYPE)), "unregistering")


def main() -> None:
    if not installer_path().exists():
        sys.exit(f"There is no {installer_path()}. Run packaging/make_installer.py first.")
    wine.set_up()
    # Wine may still be writing its registry when the folder is removed.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, wine.screen():
        check(wine.Prefix(Path(folder)))


if __name__ == "__main__":
    main()
