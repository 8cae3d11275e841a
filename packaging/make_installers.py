"""Builds this platform's installers into dist/, from pinned libraries. docs/building.md lists what it needs."""

import argparse
import hashlib
import os
import shutil
import sys
import venv
from pathlib import Path

import pack_linux
import pack_macos
import pack_windows
from launch import install_packages, missing_packages
from product import BUILD, COMMAND, DIST, NAME, PACKAGING, run


def pinned_python() -> Path:
    """An environment with nothing else in it, so that nothing else can find its way into the bundle."""
    folder = BUILD / "environment"
    venv.create(folder, clear=True, with_pip=True)
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    run(python, "-m", "pip", "install", "--quiet", "--no-deps", "--requirement", PACKAGING / "requirements.txt")
    return python


def freezing(work: Path) -> list[str]:
    """Python's arguments, for running in packaging/. `work` receives the bundle and its icons, and is emptied now."""
    shutil.rmtree(work, ignore_errors=True)
    place = os.path.relpath(work, PACKAGING)
    return [
        "-m",
        "PyInstaller",
        "--clean",
        "--log-level=WARN",
        f"--distpath={place}",
        f"--workpath={place}",
        "hsc.spec",
    ]


def write_checksums(downloads: list[Path], system: str) -> None:
    lines = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in downloads]
    (DIST / f"SHA256SUMS-{system}.txt").write_text("".join(lines), newline="\n")
    for path in downloads:
        print(f"{path.name}: {path.stat().st_size / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bundle-only", action="store_true", help="freeze and self-test, but pack nothing")
    options = parser.parse_args()
    if packages := missing_packages(needs_qt=True):
        install_packages(packages)
    bundle = BUILD / "frozen" / NAME
    run(pinned_python(), *freezing(bundle.parent), cwd=PACKAGING)
    if sys.platform == "win32":
        system, pack, command = "windows", pack_windows.pack, bundle / f"{COMMAND}.exe"
    elif sys.platform == "darwin":
        bundle = bundle.with_suffix(".app")
        system, pack, command = "macos", pack_macos.pack, bundle / "Contents" / "MacOS" / COMMAND
    else:
        system, pack, command = "linux", pack_linux.pack, bundle / COMMAND
    run(command, "self-test", cwd=BUILD)
    if not options.bundle_only:
        write_checksums(pack(bundle), system)


if __name__ == "__main__":
    main()
