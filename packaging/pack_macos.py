"""The .app in a disk image, beside a link to drag it to."""

from pathlib import Path

from product import NAME, download_name, run, sign


def pack(bundle: Path) -> list[Path]:
    folder, image = bundle.parent / "image", download_name("macos", ".dmg")
    sign(bundle)
    run("ditto", bundle, folder / bundle.name)
    (folder / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-volname", NAME, "-srcfolder", folder, "-format", "ULMO", "-ov", image)
    sign(image)
    return [image]
