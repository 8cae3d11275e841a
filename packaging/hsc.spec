"""The one-folder bundle, on every platform: two programs that share one runtime."""

import argparse
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF

sys.path.insert(0, CONF["specpath"])
import branding
import notices
import trimming
from product import COMMAND, LICENCES, NAME, PACKAGING, ROOT, RUNTIME, VERSION, WINDOW

parser = argparse.ArgumentParser()
parser.add_argument("--runtime-hook", action="append", default=[])
options, work = parser.parse_args(), Path(CONF["distpath"]).resolve()

STARTS = {WINDOW: ROOT / "hsc_desktop" / "__main__.py", COMMAND: PACKAGING / "start_command.py"}
found = Analysis(
    list(STARTS.values()),
    pathex=[ROOT],
    datas=[(ROOT / name, f"hsc_desktop/{name}") for name in ("docs", "resources", "sample_data")],
    excludes=trimming.UNUSED_MODULES,
    # It finds its templates by way of its own folders, which must therefore exist.
    module_collection_mode={"docx": "pyz+py"},
    runtime_hooks=options.runtime_hook,
)
binaries, datas = trimming.trim(found.binaries, found.datas)
modules, icon = PYZ(found.pure), branding.draw_icons(work)

programs = [
    EXE(
        modules,
        [script for script in found.scripts if Path(script[1]) == start or Path(script[1]) not in STARTS.values()],
        exclude_binaries=True,
        name=name,
        console=name == COMMAND,
        icon=None if sys.platform == "linux" else str(icon),
        version=branding.windows_version(name) if sys.platform == "win32" else None,
        contents_directory=RUNTIME,
    )
    for name, start in STARTS.items()
]
licences = work / LICENCES
licences.write_text(notices.compose([*found.pure, *binaries]), "utf-8")
datas.append((LICENCES, str(licences), "DATA"))
# Stripping breaks OpenBLAS, and packed files alarm virus scanners.
folder = COLLECT(*programs, binaries, datas, name=NAME, strip=False, upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=str(icon),
        version=VERSION,
        bundle_identifier="org.hsc-desktop.app",
        # The folder takes after its last program, which has a console.
        info_plist={
            "CFBundleExecutable": WINDOW,
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "LSMinimumSystemVersion": "14.0",
        },
    )
