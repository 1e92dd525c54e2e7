"""The third-party licence notices, gathered from whatever a bundle really holds."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import textwrap
import tomllib
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import Distribution, distributions
from pathlib import Path

_INTRODUCTION = """\
Third-party software in fmdesk

This bundle holds the software listed below, unchanged. Each part remains under its own licence, whose text follows.

Qt, PySide6, Shiboken and IfcOpenShell are used under the GNU Lesser General Public License, version 3, and GEOS, Open
CASCADE Technology and, on Linux and macOS, OpenCV's FFmpeg under version 2.1. They are separate files in this bundle.
You may replace them with your own compatible versions, and reverse engineer the program to debug such changes. Their
source code is at the addresses given below.
"""
_LICENCE_FILE = re.compile(r"(^|/)licenses/|(^|/)[^/]*(licen[cs]e|copying|notice)[^/]*$", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi", ".so", ".pyd")
_FACTS = {"author": "Author", "author_email": "Contact", "home_page": "Homepage"}
_SOURCE_LINK = re.compile("home|source|repo", re.IGNORECASE)
_DEBIAN_TEXT = re.compile(r"/usr/share/common-licenses/[\w.-]*\w")
# What wheels and the installer carry inside them with no licence file of its own.
_EMBEDDED = tomllib.loads(Path(__file__).with_name("embedded.toml").read_text(encoding="utf-8"))
_NATIVE_CODE = re.compile(r".*\.(dll|pyd|exe|dylib|so[.\d]*)", re.IGNORECASE)
_MICROSOFT_RUNTIME = re.compile(r"(vcruntime|msvcp|vcomp|concrt)140.*\.dll", re.IGNORECASE)


@dataclass
class Notice:
    title: str
    facts: list[str]
    texts: dict[str, str]  # By the name of the file.
    standard: set[str] = field(default_factory=set)  # SPDX ids, whose texts are printed once at the end.


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


@cache
def _resolved(folder: Path) -> Path:
    return folder.resolve()


def _plain(path: Path) -> Path:
    """One spelling for each file. Resolving only the folder keeps this quick for many thousands."""
    return _resolved(path.parent) / path.name


def _chosen_licences(expression: str) -> set[str]:
    """Of a choice it takes the first, which for Qt is the LGPL."""
    return {re.sub("-only|-or-later", "", each) for each in re.split(" AND ", expression.split(" OR ")[0]) if each}


def distribution_notice(distribution: Distribution) -> Notice:
    metadata = distribution.metadata.json
    expression = str(metadata.get("license_expression", ""))
    texts = {
        str(each): _read(Path(each.locate()))
        for each in distribution.files or ()
        if _LICENCE_FILE.search(each.as_posix()) and each.suffix not in _CODE and "Commercial" not in each.name
    }
    classified = [each.rpartition(" :: ")[2] for each in metadata.get("classifier", ()) if each.startswith("License")]
    stated = expression or ", ".join(classified) or str(metadata.get("license", "")).partition("\n")[0]
    facts = [f"Licence: {stated}"] if stated else []
    facts += [f"{title}: {metadata[key]}" for key, title in _FACTS.items() if metadata.get(key)]
    facts += [each.replace(",", ":", 1) for each in metadata.get("project_url", ()) if _SOURCE_LINK.match(each)]
    notice = Notice(f"{distribution.name} {distribution.version}", facts, texts)
    if not texts:
        notice.standard = _chosen_licences(expression)
        if not notice.standard:
            raise LookupError(f"{notice.title} has no licence file, and names no standard licence.")
        notice.facts.append(f"It comes with no licence file. See {', '.join(sorted(notice.standard))} at the end.")
    return _with_embedded(notice, distribution.name.lower().replace("-", "_"))


def _with_embedded(notice: Notice, key: str) -> Notice:
    for part in _EMBEDDED.get(key, ()):
        lines = [
            part.get("copyright"),
            part.get("note"),
            part["licence"] and f"Licence: {part['licence']}",
            part["source"],
        ]
        notice.facts += ["", f"Includes {part['name']}", textwrap.indent("\n".join(filter(None, lines)), "  ")]
        notice.standard |= {part["licence"]} - {""}
    return notice


def _python_notice() -> Notice:
    """On Windows, the text of python.org's build also covers the libraries that come with it."""
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    text = _read(next(each for folder in folders for each in sorted(folder.glob("LICENSE*.txt"))))
    return Notice(f"Python {platform.python_version()}", ["Source: https://www.python.org"], {"LICENSE.txt": text})


def _conda_notices(libraries: set[Path]) -> list[Notice]:
    """Libraries that came with a Python from conda-forge."""
    prefix, notices = Path(sys.base_prefix), []
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        own = libraries & {_plain(prefix / each) for each in package["files"]}
        if own and package["name"] != "python":
            folder = Path(package["extracted_package_dir"], "info", "licenses")
            texts = {
                each.name: _read(each)
                for each in sorted(folder.rglob("*"))
                if each.is_file() and each.suffix not in (".RTF", ".DOCX")
            }
            if not texts and package["license"] != "blessing":  # SQLite is in the public domain.
                raise LookupError(f"{folder} has no licence for {package['name']}.")
            facts = [f"Licence: {package['license']}", *sorted(each.name for each in own)]
            notices.append(Notice(f"{package['name']} {package['version']}", facts, texts))
    return notices


def _microsoft_notice(libraries: Iterable[Path]) -> Notice:
    terms = "Copyright Microsoft Corporation. Redistributed unchanged, as Visual Studio's licence terms allow."
    return Notice("Microsoft Visual C++ runtime", [terms, *sorted({each.name for each in libraries})], {})


def _system_notices(libraries: Iterable[Path]) -> list[Notice]:
    """Libraries of the Linux system that builds the bundle."""
    notices: dict[str, Notice] = {}
    for library in sorted(libraries):
        if not shutil.which("dpkg-query"):
            raise LookupError(f"The licence of {library} can be looked up only on Debian or Ubuntu.")
        # The package may know the file under /lib, which is now a link to /usr/lib.
        query = ["dpkg-query", "--search", f"*/{library.parent.name}/{library.name}"]
        package = subprocess.run(query, capture_output=True, text=True, check=True).stdout.partition(":")[0]
        text = _read(Path("/usr/share/doc", package, "copyright"))
        cited = {each: _read(Path(each)) for each in _DEBIAN_TEXT.findall(text) if Path(each).exists()}
        notices.setdefault(package, Notice(package, [], {"copyright": text} | cited)).facts.append(library.name)
    return list(notices.values())


def gather(sources: Iterable[Path]) -> list[Notice]:
    """`sources` are the files that went into the bundle. Native code of unknown origin stops the build."""
    left, notices = set(map(_plain, sources)), []
    microsoft = {each for each in left if _MICROSOFT_RUNTIME.fullmatch(each.name)}
    for distribution in sorted(distributions(), key=lambda each: each.name.lower()):
        own = left & {_plain(Path(each.locate())) for each in distribution.files or ()}
        left -= own
        if own and distribution.name != "fmdesk":
            notices.append(distribution_notice(distribution))
    native = {each for each in left if _NATIVE_CODE.fullmatch(each.name)}
    notices += _conda_notices(native)
    if sys.platform == "linux":
        notices += _system_notices(each for each in native if re.match("lib(?!python)", each.name))
    elif unknown := [each for each in native - microsoft if not each.is_relative_to(_plain(Path(sys.base_prefix)))]:
        raise LookupError(f"These belong to neither Python nor a wheel: {', '.join(map(str, unknown))}")
    if microsoft:
        notices += [_microsoft_notice(microsoft), _with_embedded(Notice("The installer", [], {}), "installer")]
    return [_python_notice(), *notices]


def _standard_texts(wanted: set[str]) -> dict[str, str]:
    """By SPDX id, from ScanCode's collection, whose wheel make_bundle.py puts into the environment."""
    found: dict[str, str] = {}
    with zipfile.ZipFile(next(Path(sys.prefix).glob("licensedcode_data-*.whl"))) as archive:
        for name in archive.namelist():
            if name.endswith(".LICENSE"):
                facts, _, text = archive.read(name).decode().replace("\r\n", "\n").partition("\n---\n")
                keys = re.search(
                    r"^spdx_license_key: .*\n(other_spdx_license_keys:\n( +- .*\n)*)?", facts, re.MULTILINE
                )
                found |= dict.fromkeys(wanted.intersection(keys[0].split() if keys else ()), text.strip())
    if missing := wanted - found.keys():
        raise LookupError(f"There is no text of {', '.join(sorted(missing))}.")
    return dict(sorted(found.items()))


def notices_text(notices: list[Notice]) -> str:
    standard = {licence for notice in notices for licence in notice.standard}
    standard |= {"GPL-3.0"} if "LGPL-3.0" in standard else set()  # The LGPL is written as additions to the GPL.
    appendix = Notice("Standard licence texts", [], _standard_texts(standard))
    parts = [_INTRODUCTION, "\n".join(f"  {notice.title}" for notice in notices)]
    printed: dict[str, str] = {}
    for notice in (*notices, appendix):
        parts.append("\n".join(["", "=" * 100, notice.title, "=" * 100, *notice.facts]))
        for name, text in notice.texts.items():
            parts.append(f"--- {name} ---\n\n{printed.get(text, text)}")
            printed.setdefault(text, f"The same as {name} of {notice.title}, above.")
    return "\n\n".join(parts) + "\n"
