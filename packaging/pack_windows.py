"""A per-user setup program, an .msi for the whole machine, and a portable .zip. It runs on Windows or Linux."""

import hashlib
import os
import shutil
import uuid
from pathlib import Path
from xml.etree import ElementTree

from product import COMMAND, NAME, PACKAGING, PUBLISHER, RUNTIME, VERSION, WINDOW, download_name, run, sign

# Windows knows a new .msi for an upgrade by this. It must never change.
UPGRADE_CODE = uuid.UUID("6f1c9d52-3b7e-4a86-9c41-d0a5e27b83f4")
_WIX = "http://schemas.microsoft.com/wix/2006/wi"


def pack(bundle: Path) -> list[Path]:
    sign(*(bundle / f"{program}.exe" for program in (WINDOW, COMMAND)))
    installers = [setup(bundle), msi(bundle)]
    sign(*installers)
    portable = download_name("windows", "-portable.zip", "x64")
    shutil.make_archive(str(portable.with_suffix("")), "zip", bundle.parent, bundle.name)
    return [*installers, portable]


def _tool(name: str, variable: str, folder: str) -> str:
    found = shutil.which(name) or shutil.which(name, path=Path(os.environ.get(variable, ""), folder))
    if found is None:
        raise SystemExit(f"{name} is not installed. See docs/building.md.")
    return found


def setup(bundle: Path, version: str = VERSION) -> Path:
    """Another `version` is for trying an upgrade."""
    path = download_name("windows", "-setup.exe", "x64") if version == VERSION else bundle.parent / "older-setup.exe"
    values = {"BUNDLE": bundle, "OUT": path, "ICON": bundle.parent / "icon.ico", "VERSION": version, "NAME": NAME}
    values |= {"PUBLISHER": PUBLISHER, "RUNTIME": RUNTIME}
    defined = [f"-D{name}={value}" for name, value in values.items()]
    run(_tool("makensis", "ProgramFiles(x86)", "NSIS"), "-V2", "-WX", *defined, PACKAGING / "windows" / "setup.nsi")
    return path


def msi(bundle: Path, version: str = VERSION) -> Path:
    path = download_name("windows", ".msi", "x64") if version == VERSION else bundle.parent / "older.msi"
    files, product = bundle.parent / "files.wxs", PACKAGING / "windows" / "product.wxs"
    files.write_bytes(ElementTree.tostring(file_list(bundle), "utf-8"))
    values = {"Name": NAME, "Publisher": PUBLISHER, "Version": version, "UpgradeCode": str(UPGRADE_CODE).upper()}
    if shutil.which("wixl"):
        defined = [word for name, value in values.items() for word in ("-D", f"{name}={value}")]
        run("wixl", "--arch", "x64", *defined, "--output", path, product, files, cwd=bundle.parent)
    else:
        defined = [f"-d{name}={value}" for name, value in values.items()]
        run(_tool("candle", "WIX", "bin"), "-arch", "x64", *defined, product, files, cwd=bundle.parent)
        run(
            _tool("light", "WIX", "bin"),
            "-sval",
            "-spdb",
            "-out",
            path,
            "product.wixobj",
            "files.wixobj",
            cwd=bundle.parent,
        )
    return path


def file_list(bundle: Path) -> ElementTree.Element:
    """In the form that both WiX and wixl read. A file keeps its component from release to release."""
    root, add = ElementTree.Element("Wix", xmlns=_WIX), ElementTree.SubElement
    fragment = add(root, "Fragment")
    folders = {bundle: add(fragment, "DirectoryRef", Id="INSTALLDIR")}
    group = add(fragment, "ComponentGroup", Id="Files")
    for path in sorted(bundle.rglob("*")):
        name = path.relative_to(bundle).as_posix()
        key = "_" + hashlib.sha256(name.encode()).hexdigest()[:30]
        if path.is_dir():
            folders[path] = add(folders[path.parent], "Directory", Id=f"d{key}", Name=path.name)
            continue
        guid = str(uuid.uuid5(UPGRADE_CODE, name)).upper()
        component = add(folders[path.parent], "Component", Id=f"c{key}", Guid=guid, Win64="yes")
        add(component, "File", Id=f"f{key}", Name=path.name, Source=str(path.relative_to(bundle.parent)), KeyPath="yes")
        add(group, "ComponentRef", Id=f"c{key}")
    return root
