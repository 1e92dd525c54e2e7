"""The third-party licence notices, gathered from whatever a bundle really holds."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.metadata import Distribution, distributions
from pathlib import Path

_INTRODUCTION = """\
Third-party software in fmdesk

This bundle holds the software listed below, unchanged. Each part remains under its own licence, whose text follows.

Qt, PySide6, Shiboken and IfcOpenShell are used under the GNU Lesser General Public License, version 3, and GEOS and
Open CASCADE Technology under version 2.1. They are separate files in this bundle. You may replace them with your own
compatible versions, and reverse engineer the program to debug such changes. Their source code is at the addresses
given below.
"""
_LICENCE_FILE = re.compile(r"(^|/)licenses/|(^|/)[^/]*(licen[cs]e|copying|notice)[^/]*$", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi", ".so", ".pyd")
_FACTS = {"author": "Author", "author_email": "Contact", "home_page": "Homepage"}
_SOURCE_LINK = re.compile("home|source|repo", re.IGNORECASE)
_DEBIAN_TEXT = re.compile(r"/usr/share/common-licenses/[\w.-]*\w")
# What wheels carry inside them with no licence file of its own: the name, the licence's SPDX id, and the source.
_UNDECLARED = {
    "pyside6_essentials": (
        ("Qt, of the same version. Copyright The Qt Company Ltd. and others", "LGPL-3.0", "https://code.qt.io"),
        ("ICU", "ICU", "https://icu.unicode.org"),
        ("other code within Qt", "", "https://doc.qt.io/qt-6/licenses-used-in-qt.html"),
    ),
    "ifcopenshell": (
        ("Open CASCADE Technology, with its exception", "LGPL-2.1", "https://dev.opencascade.org"),
        ("Boost", "BSL-1.0", "https://www.boost.org"),
        ("Eigen", "MPL-2.0", "https://eigen.tuxfamily.org"),
        ("RocksDB", "Apache-2.0", "https://rocksdb.org"),
    ),
    "ortools": (
        ("Abseil", "Apache-2.0", "https://abseil.io"),
        ("COIN-OR Cbc, Cgl, Clp, CoinUtils and Osi", "EPL-2.0", "https://github.com/coin-or"),
        ("Eigen", "MPL-2.0", "https://eigen.tuxfamily.org"),
        ("HiGHS", "MIT", "https://highs.dev"),
        ("Protocol Buffers", "BSD-3-Clause", "https://protobuf.dev"),
        ("RE2", "BSD-3-Clause", "https://github.com/google/re2"),
        ("SCIP and SoPlex", "Apache-2.0", "https://scipopt.org"),
    ),
    "shapely": (("GEOS", "LGPL-2.1", "https://libgeos.org"),),
    "qtawesome": (("Material Design Icons", "Apache-2.0", "https://github.com/Templarian/MaterialDesign"),),
}


@dataclass
class Notice:
    title: str
    facts: list[str]
    texts: dict[str, str]  # By the name of the file.
    standard: set[str] = field(default_factory=set)  # SPDX ids, whose texts are printed once at the end.


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def _chosen_licences(expression: str) -> set[str]:
    """Of a choice it takes the first, which for Qt is the LGPL."""
    return {re.sub("-only|-or-later", "", each) for each in re.split(" AND ", expression.split(" OR ")[0]) if each}


def distribution_notice(distribution: Distribution) -> Notice:
    metadata = distribution.metadata.json
    expression = str(metadata.get("license_expression", ""))
    texts = {
        str(each): _read(Path(each.locate()))
        for each in distribution.files or ()
        if _LICENCE_FILE.search(each.as_posix()) and each.suffix not in _CODE
    }
    classified = [each.rpartition(" :: ")[2] for each in metadata.get("classifier", ()) if each.startswith("License")]
    stated = expression or ", ".join(classified) or str(metadata.get("license", "")).partition("\n")[0]
    facts = [f"Licence: {stated}"] * bool(stated)
    facts += [f"{title}: {metadata[key]}" for key, title in _FACTS.items() if metadata.get(key)]
    facts += [each.replace(",", ":", 1) for each in metadata.get("project_url", ()) if _SOURCE_LINK.match(each)]
    notice = Notice(f"{distribution.name} {distribution.version}", facts, texts)
    if not texts:
        notice.standard = _chosen_licences(expression)
        if not notice.standard:
            raise LookupError(f"{notice.title} has no licence file, and names no standard licence.")
        notice.facts.append(f"It comes with no licence file. See {', '.join(sorted(notice.standard))} at the end.")
    for name, licence, source in _UNDECLARED.get(distribution.name.lower().replace("-", "_"), ()):
        notice.facts.append(f"Includes {name}: {', '.join(filter(None, (licence, source)))}")
        notice.standard |= {licence} - {""}
    return notice


def _python_notice() -> Notice:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    text = _read(next(filter(Path.exists, places), places[0]))
    return Notice(f"Python {platform.python_version()}", ["Source: https://www.python.org"], {"LICENSE.txt": text})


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
    """`sources` are the files that went into the bundle."""
    left, notices = {each.resolve() for each in sources}, []
    for distribution in sorted(distributions(), key=lambda each: each.name.lower()):
        own = left & {Path(each.locate()).resolve() for each in distribution.files or ()}
        left -= own
        if own and distribution.name != "fmdesk":
            notices.append(distribution_notice(distribution))
    # On Windows and macOS, the libraries that Python needs come with it.
    system = [each for each in left if re.fullmatch(r"lib(?!python).*\.so[.\d]*", each.name)]
    return [_python_notice(), *notices, *_system_notices(system)]


def _standard_text(licence: str) -> str:
    import spdx

    for record in spdx.licenses():
        if record["id"] == licence:
            text = re.sub(r"<<var;.*?original=(.*?);match=.*?>>", r"\1", spdx.License(record).template, flags=re.DOTALL)
            lines = re.sub("<<(begin|end)Optional.*?>>", "", text).strip().splitlines()
            return "\n".join(textwrap.fill(line, 100) for line in lines)
    return f"The text is at https://spdx.org/licenses/{licence}.html"


def notices_text(notices: list[Notice]) -> str:
    standard = {licence for notice in notices for licence in notice.standard}
    standard |= {"GPL-3.0"} if "LGPL-3.0" in standard else set()  # The LGPL is written as additions to the GPL.
    appendix = Notice("Standard licence texts", [], {each: _standard_text(each) for each in sorted(standard)})
    parts = [_INTRODUCTION, "\n".join(f"  {notice.title}" for notice in notices)]
    printed: dict[str, str] = {}
    for notice in (*notices, appendix):
        parts.append("\n".join(["", "=" * 100, notice.title, "=" * 100, *notice.facts]))
        for name, text in notice.texts.items():
            parts.append(f"--- {name} ---\n\n{printed.get(text, text)}")
            printed.setdefault(text, f"The same as {name} of {notice.title}, above.")
    return "\n\n".join(parts) + "\n"
