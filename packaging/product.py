"""The names, places and small tools that every step of a build shares."""

import os
import platform
import runpy
import shlex
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGING, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
NAME, PUBLISHER = "HSC Desktop", "HSC Desktop developers"
SUMMARY = "Horseshoe crab stock assessment"
VERSION: str = runpy.run_path(str(ROOT / "engine" / "core" / "version.py"))["VERSION"]
WINDOW, COMMAND = "hsc-desktop", "hsc"
# Our own name for PyInstaller's _internal, so that an uninstaller can never remove another program's.
RUNTIME = "hsc-runtime"
LICENCES = "Third-party licences.txt"


def run(*command: str | Path, cwd: Path = ROOT) -> None:
    print("+", shlex.join(map(str, command)), flush=True)
    subprocess.run(command, cwd=cwd, check=True)


def download_name(system: str, ending: str, machine: str = "") -> Path:
    DIST.mkdir(exist_ok=True)
    return DIST / f"{WINDOW}-{VERSION}-{system}-{machine or platform.machine().lower()}{ending}"


def sign(*paths: Path) -> None:
    """HSC_SIGN, if set, is a command that signs the file named after it. It may hold a secret, so is not echoed."""
    words = [word.strip('"') for word in shlex.split(os.environ.get("HSC_SIGN", ""), posix=os.name != "nt")]
    for path in paths if words else ():
        if subprocess.run([*words, path], check=False).returncode:
            raise SystemExit(f"{path.name} could not be signed.")
