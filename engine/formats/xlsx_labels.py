"""Carries a workbook's sensitivity label, and its other custom properties, into the one that replaces it."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from engine.formats.disk import patiently
from engine.formats.xlsx_parts import in_usual_dialect

_TYPES, _LINKS = "[Content_Types].xml", "_rels/.rels"
_LABEL_PARTS = ("docProps/custom.xml", "docMetadata/")


@dataclass(frozen=True)
class Labels:
    """By the name of each part: its content, its content type, and the type of the package's link to it."""

    parts: Mapping[str, bytes]
    content_types: Mapping[str, str]
    link_types: Mapping[str, str]

    @property
    def has_sensitivity(self) -> bool:
        return any(name.startswith("docMetadata/") or b"MSIP_Label" in part for name, part in self.parts.items())


def read_labels(path: Path) -> Labels | None:
    """None if the file has none, or is not a workbook that can be read."""
    try:
        with patiently(lambda: zipfile.ZipFile(path)) as archive:
            names = [name for name in archive.namelist() if name.startswith(_LABEL_PARTS) and not name.endswith("/")]
            parts = {name: in_usual_dialect(archive.read(name)) for name in names}
            content_types = _listed(archive.read(_TYPES), "PartName", "ContentType", names)
            link_types = _listed(archive.read(_LINKS), "Target", "Type", names)
    except (OSError, KeyError, zipfile.BadZipFile, ElementTree.ParseError):
        return None
    return Labels(parts, content_types, link_types) if parts else None


def with_labels(workbook: bytes, labels: Labels) -> bytes:
    types = "".join(
        f"<Override PartName={quoteattr('/' + name)} ContentType={quoteattr(kind)}/>"
        for name, kind in labels.content_types.items()
    )
    links = "".join(
        f'<Relationship Id="label{number}" Type={quoteattr(kind)} Target={quoteattr(name)}/>'
        for number, (name, kind) in enumerate(labels.link_types.items())
    )
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[_TYPES] = parts[_TYPES].replace(b"</Types>", f"{types}</Types>".encode())
    parts[_LINKS] = parts[_LINKS].replace(b"</Relationships>", f"{links}</Relationships>".encode())
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy:
        for name, part in {**parts, **labels.parts}.items():
            copy.writestr(name, part)
    return stream.getvalue()


def _listed(listing: bytes, key: str, value: str, names: list[str]) -> dict[str, str]:
    entries = ElementTree.fromstring(in_usual_dialect(listing))
    found = {entry.get(key, "").lstrip("/"): entry.get(value, "") for entry in entries}
    return {name: found[name] for name in names if name in found}
