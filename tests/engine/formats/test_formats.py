import io
import re
import struct
import zipfile
from datetime import datetime

import pytest

import engine
from engine.formats import any_file, xlsx_parts
from tests.support.stocks import EXACT, as_rows, biomass_stock, changed, refusal, write_xlsx

STOCK = biomass_stock()[0]
CLEAN = engine.run("bdm", STOCK, settings=EXACT).estimates


def write_xlsb(path, rows):
    """The fewest records that make a binary workbook. The text "#DIV/0!" becomes that error."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        for column, value in enumerate(row):
            cell = struct.pack("<2I", column, 0)
            if value == "#DIV/0!":
                sheet += record(11, cell + b"\x07" + bytes(10))
            elif value is not None:
                sheet += (
                    record(6, cell + text(value))
                    if isinstance(value, str)
                    else record(5, cell + struct.pack("<d", value))
                )
    book = (
        record(131)
        + record(143)
        + record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("Data"))
        + record(144)
        + record(132)
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/workbook.bin", book)
        relation = '<Relationship Id="rId1" Type="worksheet" Target="worksheets/sheet1.bin"/>'
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{relation}</Relationships>")
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return path


def rewritten(path, part, change):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in (name, None) else old.read(name))
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "xls", "ods", "xlsb"])
def test_each_format_gives_the_same_answer_and_names_an_error_cell(tmp_path, request, suffix):
    if suffix == "xlsb":
        broken = changed(STOCK, "trawl", 1995, "#DIV/0!")
        paths = [write_xlsb(tmp_path / f"{name}.xlsb", as_rows(each)) for name, each in (("a", STOCK), ("b", broken))]
    else:
        broken = changed(STOCK, "trawl", 1995, "=1/0")
        paths = [
            write_xlsx(tmp_path / f"{name}.xlsx", Data=as_rows(each)) for name, each in (("a", STOCK), ("b", broken))
        ]
        paths = request.getfixturevalue("libreoffice")(paths, suffix)
    assert engine.run("bdm", paths[0], settings=EXACT).estimates == pytest.approx(CLEAN)
    assert "cell C7: trawl in 1995 is the Excel error #DIV/0!" in refusal("bdm", paths[1])


def test_a_formula_with_no_stored_value_is_named(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", Data=as_rows(changed(STOCK, "trawl", 1995, "=[1]Surveys!B2")))
    assert "cell C7: trawl in 1995 is a formula with no stored value" in refusal("bdm", path)


def test_a_file_is_read_by_its_content_whatever_its_name(tmp_path):
    assert engine.run(
        "bdm", write_xlsx(tmp_path / "a.csv", Data=as_rows(STOCK)), settings=EXACT
    ).estimates == pytest.approx(CLEAN)


def test_a_password_is_named_as_the_cause(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(
        bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    )
    assert "a.xlsx is protected by a password" in refusal("bdm", tmp_path / "a.xlsx")


def test_formatting_far_below_the_table_counts_for_nothing(tmp_path, monkeypatch):
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(1_000_000, 1_048_577))
    path = write_xlsx(tmp_path / "a.xlsx", Data=as_rows(STOCK))
    rewritten(path, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"</sheetData>", empty + b"</sheetData>"))
    monkeypatch.setattr(xlsx_parts, "MOST_CELLS", 1000)
    assert engine.run("bdm", path, settings=EXACT).estimates == pytest.approx(CLEAN)


@pytest.mark.parametrize(
    ("module", "limit", "words"),
    [
        (any_file, "MOST_FILE_BYTES", "is larger than"),
        (any_file, "MOST_UNPACKED_BYTES", "unpacks to"),
        (xlsx_parts, "MOST_CELLS", "filled cells"),
    ],
)
def test_files_past_a_limit_are_refused(tmp_path, monkeypatch, module, limit, words):
    monkeypatch.setattr(module, limit, 50)
    assert words in refusal("bdm", write_xlsx(tmp_path / "a.xlsx", Data=as_rows(STOCK)))


def test_a_long_sheet_of_raw_records_is_passed_over(tmp_path):
    tows = [["year", "catch", "depth"], *([1990 + i % 30, i, 5] for i in range(3001))]
    assert "more than 3,000 rows" in refusal("bdm", write_xlsx(tmp_path / "a.xlsx", Tows=tows))
    both = write_xlsx(tmp_path / "b.xlsx", Tows=tows, Data=as_rows(STOCK))
    assert engine.run("bdm", both, settings=EXACT).estimates == pytest.approx(CLEAN)


def test_tables_past_a_limit_are_refused():
    assert "the limit is 100" in refusal(
        "bdm", STOCK | {f"survey {i}": [(i + year) % 17 + i for year in range(31)] for i in range(100)}
    )
    assert "the limit is 1,000" in refusal("bdm", {"year": range(1000, 2100), "catch": [5] * 1100, "index": [2] * 1100})


def as_strict(xml):
    for usual, strict in (
        (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
        (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
    ):
        xml = xml.replace(b"http://schemas.openxmlformats.org/" + usual, b"http://purl.oclc.org/ooxml/" + strict)
    return xml


def with_name(name, refers_to):
    names = f'<definedNames><definedName name="{name}" localSheetId="0">{refers_to}</definedName></definedNames>'
    return "xl/workbook.xml", lambda xml: re.sub(rb"<definedNames ?/>", names.encode(), xml)


# Each is sound to Excel. The last two leave only the values readable.
ODDITIES = {
    "strict": (None, as_strict),
    "print titles": with_name("_xlnm.Print_Titles", "#N/A"),
    "print area": with_name("_xlnm.Print_Area", "OFFSET(Data!$A$1,0,0,9,9)"),
    "font": ("xl/styles.xml", lambda xml: xml.replace(b'<family val="2"', b'<family val="34"')),
    "fill": ("xl/styles.xml", lambda xml: re.sub(rb"<fill>.*?</fill>", b"<fill/>", xml)),
    "view": ("xl/workbook.xml", lambda xml: xml.replace(b"<workbookView ", b'<workbookView newer="1" ')),
    "pane": ("xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"<sheetView ", b'<sheetView view="other" ')),
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_a_sound_workbook_with_an_odd_part_is_read_and_its_faults_still_named(tmp_path, oddity):
    def odd(columns):
        path = write_xlsx(tmp_path / "a.xlsx", Data=as_rows(columns))
        plain = [part.CRC for part in zipfile.ZipFile(io.BytesIO(path.read_bytes())).infolist()]
        with zipfile.ZipFile(rewritten(path, *ODDITIES[oddity])) as archive:
            assert [part.CRC for part in archive.infolist()] != plain
        return path

    dated = STOCK | {"year": [datetime(year, 1, 1) for year in STOCK["year"]]}
    assert engine.run("bdm", odd(dated), settings=EXACT).estimates == pytest.approx(CLEAN)
    assert "C7: trawl in 1995 is the Excel error" in refusal("bdm", odd(changed(STOCK, "trawl", 1995, "#REF!")))
    assert "C7: trawl in 1995 is a formula with no" in refusal("bdm", odd(changed(STOCK, "trawl", 1995, "=B2")))


def test_a_workbook_with_no_sheet_of_cells_is_refused(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", Data=[[1]])
    rewritten(path, "xl/workbook.xml", lambda xml: re.sub(rb"<sheets>.*</sheets>", b"<sheets/>", xml))
    assert "a.xlsx has no sheet of cells" in refusal("bdm", path)


def test_encryption_by_a_label_is_not_called_a_password(tmp_path):
    streams = "EncryptedPackage DRMEncryptedDataSpace".encode("utf-16-le")
    (tmp_path / "a.xlsx").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600) + streams)
    told = refusal("bdm", tmp_path / "a.xlsx")
    assert "encrypted by a sensitivity label" in told
    assert "password" not in told
