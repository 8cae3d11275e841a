"""Opens a file as sheets of cells, going by its content and not its name. The file is only ever read."""

import io
import zipfile
from pathlib import Path

from engine.core.messages import InputError, refusal
from engine.formats.disk import patiently
from engine.formats.ods_file import read_ods
from engine.formats.sheet import MOST_FILE_BYTES, MOST_UNPACKED_BYTES, Sheet, too_large
from engine.formats.text_file import read_text
from engine.formats.xls_file import read_xls
from engine.formats.xlsb_file import read_xlsb
from engine.formats.xlsx_file import read_xlsx

EXTENSIONS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt", ".inp", ".a7inp")
_COMPOUND_FILE = bytes.fromhex("d0cf11e0")
_RIGHTS_STREAMS = tuple(
    name.encode("utf-16-le") for name in ("DRMEncryptedDataSpace", "\tDRMContent", "\tDRMDataSpace")
)


def read_sheets(path: Path) -> list[Sheet]:
    """At least one."""
    data = _read_bytes(path)
    try:
        sheets = _read_by_content(data, path.name)
    except InputError:
        raise
    except Exception as error:
        # The libraries raise every kind of error for a broken file, and the cure is the same for all.
        raise refusal(
            f"{path.name} is damaged or incomplete, and cannot be read. "
            "Copy it again from its source, or try Excel's Open and Repair and save it anew."
        ) from error
    if not sheets:
        raise refusal(f"{path.name} has no sheet of cells. Choose the file that holds the data.")
    return sheets


def _read_by_content(data: bytes, file: str) -> list[Sheet]:
    if data.startswith(b"PK"):
        return _read_archive(data, file)
    is_compound = data.startswith(_COMPOUND_FILE)
    if data.startswith(b".pfile") or (is_compound and any(name in data for name in _RIGHTS_STREAMS)):
        raise refusal(
            f"{file} is encrypted by a sensitivity label or rights management, which only Office can open. "
            "In Excel, save a copy under a label that does not encrypt, or copy the table and paste it here."
        )
    return read_xls(data, file) if is_compound else [read_text(data, file)]


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(f"{path} is a folder. Choose a file in it.")
        if path.stat().st_size > MOST_FILE_BYTES:
            raise too_large(path.name, f"is larger than {MOST_FILE_BYTES // 2**20} MB")
        data = patiently(path.read_bytes)
    except FileNotFoundError as error:
        raise refusal(f"There is no file {path}. Check its name and folder.") from error
    except OSError as error:
        cure = "Close it in other programs, and check that you may read it."
        raise refusal(f"{path.name} cannot be opened ({error.strerror}). {cure}") from error
    if not data.strip():
        raise refusal(f"{path.name} is empty. Choose the file that holds the data.")
    return data


def _read_archive(data: bytes, file: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise too_large(file, f"unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB")
        if "xl/workbook.bin" in archive.namelist():
            return read_xlsb(archive, file)
        if "META-INF/manifest.xml" in archive.namelist():
            return read_ods(archive, data, file)
        return read_xlsx(archive, file)
