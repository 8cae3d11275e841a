import csv
import shutil

import openpyxl
import pytest

import engine
from tests.support.stocks import EXACT, RHODE_ISLAND, biomass_stock


def test_an_export_holds_the_result_and_opens_again_with_the_same_answer(tmp_path):
    path = tmp_path / "out.xlsx"
    result = engine.run("bdm", RHODE_ISLAND, settings={"bootstrap": 50, "seed": 7, "weight.MRI trawl": 0.5}, out=path)
    book = openpyxl.load_workbook(path, data_only=True)
    (row,) = [row for row in book["Estimates"].iter_rows(values_only=True) if "k" in row]
    assert len(list(book["Replicates"].rows)) == 51
    assert row[2:5] == pytest.approx((result.estimates["k"], *result.intervals["k"]))
    assert "zero_index" in [row[1] for row in book["Warnings"].iter_rows(values_only=True)]
    assert engine.run("bdm", path).to_dict() == result.to_dict()


def test_users_text_stays_text(tmp_path):
    columns, _ = biomass_stock()
    columns["=1+1"] = columns.pop("trawl")
    engine.run("bdm", columns, settings=EXACT, out=tmp_path / "out.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx") for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells if "=1+1" in str(cell.value)} == {"s"}
    assert "q.=1+1" in engine.run("bdm", tmp_path / "out.xlsx").estimates


def test_an_input_is_never_written_over(tmp_path):
    path = shutil.copy(RHODE_ISLAND, tmp_path / "in.xlsx")
    with pytest.raises(engine.InputError, match="never written over"):
        engine.run("bdm", path, out=path)
    assert path.read_bytes() == RHODE_ISLAND.read_bytes()


def test_a_place_that_cannot_be_written_is_explained(tmp_path):
    with pytest.raises(engine.InputError, match="there is no folder"):
        engine.run("bdm", RHODE_ISLAND, out=tmp_path / "absent" / "out.xlsx")


def test_users_text_stays_text_in_a_csv_export(tmp_path):
    columns = {"occasion": ["=1+1", "@b"], "unmarked": [90, 80], "marked": [50, 50], "recaptured": [4, 6]}
    result = engine.run("mark-recapture", columns, out=tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert {"'=1+1", "'@b"} <= {row[2] for row in rows}
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "@"))]
    assert ["estimate", "abundance", "", repr(result.estimates["abundance"])] in [row[:4] for row in rows]
