"""The parts of the bundle's recipe that can be tried without building one."""

import configparser
import importlib
import os
import shutil
import subprocess
import sys
from importlib.metadata import Distribution
from pathlib import Path

import pytest
import segno
from PIL import Image
from PySide6 import QtCore

from tests.support.folders import ROOT

DESKTOP = ROOT / "packaging" / "desktop"


@pytest.fixture
def recipe(monkeypatch):
    monkeypatch.syspath_prepend(DESKTOP)
    return importlib.import_module


@pytest.mark.parametrize(("name", "size"), [("fmdesk.ico", 256), ("fmdesk.icns", 1024)])
def test_the_icon_is_written_for_windows_and_macos(recipe, qapp, tmp_path, name, size):
    with Image.open(recipe("icons").write_icon(tmp_path / name)) as icon:
        assert icon.size == (size, size)
        assert icon.getpixel((0, 0))[3] == 0
        assert icon.getpixel((size // 2, size // 12)) == (0x1F, 0x66, 0xC1, 255)


def test_notices_cover_just_the_libraries_that_went_in(recipe):
    python, qt, qr_codes = recipe("notices").gather([Path(segno.__file__), Path(QtCore.__file__)])
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in python.texts["LICENSE.txt"]
    assert qr_codes.title == f"segno {segno.__version__}"
    assert any("Redistribution and use" in text for text in qr_codes.texts.values())
    assert "LGPL-3.0" in qt.standard and "GPL-2.0" not in qt.standard


def test_a_library_with_no_licence_file_gets_the_text_that_it_names_or_stops_the_build(recipe, tmp_path):
    notice_of, metadata = recipe("notices").distribution_notice, "Metadata-Version: 2.4\nName: bare\nVersion: 1\n"
    (tmp_path / "METADATA").write_text(metadata + "License-Expression: LGPL-2.1-or-later AND MIT\n")
    assert notice_of(Distribution.at(tmp_path)).standard == {"LGPL-2.1", "MIT"}
    (tmp_path / "METADATA").write_text(metadata)
    with pytest.raises(LookupError, match="bare 1 has no licence file"):
        notice_of(Distribution.at(tmp_path))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux desktop's shell and menus, which Wine lacks")
def test_registering_adds_the_menu_entry_and_file_type_and_removing_takes_them_away(tmp_path):
    bundle, home = shutil.copytree(DESKTOP / "linux", tmp_path / "100% my apps"), tmp_path / "user"
    shutil.copytree(DESKTOP.parents[1] / "assets", bundle / "_internal/fmdesk/assets")
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    subprocess.run([bundle / "register.sh"], env=environment, check=True)
    entry = configparser.RawConfigParser()
    entry.read(home / ".local/share/applications/fmdesk.desktop")
    assert entry["Desktop Entry"]["Exec"] == f'"{tmp_path}/100%% my apps/fmdesk" %f'
    assert (
        entry["Desktop Entry"]["MimeType"].rstrip(";") in (home / ".local/share/mime/packages/fmdesk.xml").read_text()
    )
    assert (home / ".local/bin/fmdesk").readlink() == bundle / "fmdesk"
    subprocess.run([bundle / "register.sh", "--remove"], env=environment, check=True)
    assert list(home.rglob("*fmdesk*")) == []
