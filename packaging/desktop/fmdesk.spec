# PyInstaller's recipe for Linux, Windows and macOS. packaging/make_bundle.py runs it.
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)

import contents
from icons import write_icon
from notices import gather, notices_text

from fmdesk import __version__
from fmdesk.files import notices_file

work = Path(workpath)
found = Analysis(
    ["entry.py"],
    hiddenimports=contents.modules(),
    datas=contents.data(),
    binaries=contents.libraries(),
    excludes=contents.UNUSED_MODULES,
    module_collection_mode=contents.REPLACEABLE,
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)
if sys.platform == "linux":
    found.exclude_system_libraries(contents.SYSTEM_LIBRARIES)
binaries, data = contents.used(found.binaries), contents.used(found.datas)
# That hook has matplotlib list all fonts anew at each start, which only a one-file bundle needs.
scripts = [each for each in found.scripts if each[0] != "pyi_rth_mplconfig"]

sources = [Path(source) for _, source, kind in (*scripts, *found.pure, *binaries, *data) if kind != "SYMLINK"]
notices = work / notices_file().name
notices.write_text(notices_text(gather(sources)), encoding="utf-8")
data.append((f"fmdesk/{notices.name}", str(notices), "DATA"))

modules = PYZ(found.pure)


def program(name, **options):
    return EXE(modules, scripts, exclude_binaries=True, name=name, upx=False, **options)


if sys.platform == "win32":
    # A Windows program either has a console or has none.
    icon = write_icon(work / "fmdesk.ico")
    programs = [program("fmdesk", icon=icon), program("fmdesk-window", icon=icon, console=False)]
else:
    programs = [program("fmdesk", console=sys.platform != "darwin")]
folder = COLLECT(*programs, binaries, data, name="fmdesk", upx=False)

if sys.platform == "darwin":
    project_type = "org.fmdesk.project"
    BUNDLE(
        folder,
        name="fmdesk.app",
        icon=write_icon(work / "fmdesk.icns"),
        bundle_identifier="org.fmdesk.fmdesk",
        version=__version__,
        info_plist={
            "LSApplicationCategoryType": "public.app-category.business",
            "NSPrincipalClass": "NSApplication",
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "fmdesk project",
                    "CFBundleTypeIconFile": "fmdesk.icns",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": "fmdesk project",
                    "UTTypeIconFile": "fmdesk.icns",
                    "UTTypeConformsTo": ["public.data", "public.database"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["fmdesk"]},
                }
            ],
        },
    )
