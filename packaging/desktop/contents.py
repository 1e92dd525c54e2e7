"""What a bundle holds beyond what PyInstaller finds by itself, and what it does without."""

import sys
from fnmatch import fnmatch
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, get_package_paths

Entry = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source, and the kind.

# The GNU LGPL lets users put in their own versions of these, so they stay separate files outside the archive.
REPLACEABLE = dict.fromkeys(("PySide6", "shiboken6", "ifcopenshell"), "pyc")
# Libraries import these only for features that fmdesk does not use. readline is under the GPL besides.
UNUSED_MODULES = [
    *("readline", "tkinter", "setuptools", "qtawesome", "qtpy", "PySide6.QtNetwork", "PySide6.QtOpenGL"),
    *("PySide6.QtTest", "PySide6.QtQml", "ezdxf.addons.drawing", "ezdxf.addons.browser", "pandas.plotting._matplotlib"),
]
# IfcOpenShell loads its plug-ins by name. Those left out include the ones built on CGAL, which is under the GPL.
_IFC_PLUGINS = ("*parse_schema_*", "*geometry_mapping_*", "*geometry_kernel_opencascade*")
_UNUSED_FILES = (
    # Qt offers its virtual keyboard only under the GPL. That and the PDF plug-in bring in Qt Quick and the network.
    *("*virtualkeyboard*", "*qt*qml*", "*qt*quick*", "*qt*network*", "*qt*pdf*", "*qpdf*"),
    *("*eglfs*", "*/plugins/generic/*", "*qvnc*", "*qlinuxfb*", "*qminimal*", "*qvkkhrdisplay*"),
    # Nothing is drawn with OpenGL, and the style is always Fusion.
    *("*opengl32sw*", "*qt6opengl*.dll", "*qdirect2d*", "*/plugins/styles/*"),
    *("*/imageformats/*icns*", "*/imageformats/*tga*", "*/imageformats/*wbmp*"),
    # Windows 10 and later always use their own C runtime and ICU. And Python itself is there once.
    *("ucrtbase.dll", "api-ms-win-*.dll", "icu*.dll", "ifcopenshell/python3*.dll"),
    # OpenCV's plug-in for video on Windows, and its patterns for finding faces.
    *("*opencv_videoio_ffmpeg*", "cv2/data/*.xml"),
    *("pyside6/*translations/*", "matplotlib/mpl-data/sample_data/*"),
)
# Every Linux desktop has its own graphics, fonts, GLib and C++ library, and older copies of those would break it.
SYSTEM_LIBRARIES = [
    *(f"libxcb-{name}.*" for name in ("cursor", "icccm", "image", "keysyms", "render-util", "shape", "util", "xkb")),
    *(f"lib{name}.*" for name in ("bz2", "crypto", "ffi", "lzma", "sqlite3", "ssl", "xkbcommon", "xkbcommon-x11")),
]


def _files(package: str, patterns: tuple[str, ...], folder: str = "") -> list[tuple[str, str]]:
    source = Path(get_package_paths(package)[1], folder)
    found = {pattern: list(source.glob(pattern)) for pattern in patterns}
    if missing := [pattern for pattern, paths in found.items() if not paths]:
        sys.exit(f"{source} has no {', '.join(missing)}. Bring packaging/desktop/contents.py up to date.")
    return [(str(path), str(Path(package, folder))) for paths in found.values() for path in paths]


def modules() -> list[str]:
    """Those that are imported by a name worked out at run time, or from native code."""
    return [
        *collect_submodules("fmdesk"),
        *collect_submodules("holidays"),
        *collect_submodules("msgspec"),
        *(f"ifcopenshell.express.rules.{schema}" for schema in ("IFC2X3", "IFC4", "IFC4X3_ADD2")),
        *("rapidocr.main", "rapidocr.inference_engine.onnxruntime"),
        "tzdata",
        "alembic.ddl.sqlite",
        "ortools.util.python.sorted_interval_list",
    ]


def data() -> list[tuple[str, str]]:
    return [
        *collect_data_files("fmdesk"),
        *collect_data_files("holidays", includes=["**/*.mo", "VERSION"]),
        *_files("ifcopenshell", ("Pset_*.ifc",), "util/schema"),
        *_files("ifcopenshell", ("*.json",), "util"),
        *_files("ifcopenshell", ("express_parser.py",), "express"),  # Or it tries to generate this anew.
        *collect_data_files("rapidocr", includes=["**/*.yaml"]),
        *_files("rapidocr", ("*_det_small.onnx", "*_rec_small.onnx"), "models"),
        *_files("qtawesome", ("materialdesignicons6*",), "fonts"),
        *_files("qtawesome", ("__init__.py",)),  # Never run: it is how the fonts are found.
    ]


def libraries() -> list[tuple[str, str]]:
    """Those that are loaded by their path, so that nothing is seen to link them."""
    solvers = _files("ortools", ("*.dll",), ".libs") if sys.platform == "win32" else []
    return [*_files("ifcopenshell", _IFC_PLUGINS), *solvers]


def _is_used(name: str, source: str, kind: str) -> bool:
    if sys.platform == "linux" and kind == "SYMLINK" and source.startswith("ifcopenshell/"):
        return False  # Loaded through a link, IfcOpenShell would look for its plug-ins beside that link.
    return not any(fnmatch(Path(name).as_posix().lower(), pattern) for pattern in _UNUSED_FILES)


def used(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if _is_used(*entry)]
