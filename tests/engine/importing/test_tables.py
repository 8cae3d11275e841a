"""An ordinary file, as people really save it, gives the same result as a clean one."""

import openpyxl
import pandas as pd
import pytest

import engine
from tests.support.stocks import EXACT, RHODE_ISLAND, as_rows, biomass_stock, codes, refusal, write_csv, write_xlsx

STOCK = {name: [value and round(value, 2) for value in values] for name, values in biomass_stock(k=50000)[0].items()}
ROWS = as_rows(STOCK)
CLEAN = engine.run("bdm", STOCK, settings=EXACT).estimates


def assert_reads_clean(*sources, **settings):
    result = engine.run("bdm", *sources, settings=EXACT | settings)
    assert sorted(map(float, filter(None, result.estimates.values()))) == pytest.approx(
        sorted(filter(None, CLEAN.values()))
    )
    return result


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_encodings_and_separators(tmp_path, encoding, separator):
    rows = [["Année", "Landings (t)", "Relevé", "Beach"], *ROWS[1:]]
    result = assert_reads_clean(write_csv(tmp_path / "a.csv", rows, encoding, delimiter=separator))
    assert "q.Relevé" in result.estimates


def test_continental_numbers(tmp_path):
    def continental(value):
        return f"{value:,.2f}".translate(str.maketrans(",.", ".,")) if isinstance(value, float) else value

    assert_reads_clean(write_csv(tmp_path / "a.csv", [map(continental, row) for row in ROWS], delimiter=";"))


def test_a_number_that_reads_two_ways_is_reported_and_can_be_overruled(tmp_path):
    rows = [["year", "catch", "index"], *([2000 + i, f"1,{100 + i}", 90 - 7 * i] for i in range(8))]
    path = write_csv(tmp_path / "a.txt", rows, delimiter="\t")
    guessed, told = (engine.run("bdm", path, settings=EXACT | each) for each in ({}, {"decimal": "comma"}))
    assert (guessed.series["catch"][2000], told.series["catch"][2000]) == (1100, 1.1)
    assert "decimal_mark_assumed" in codes(guessed) - codes(told)


def test_an_unquoted_thousands_comma_is_refused_and_not_read_as_two_values(tmp_path):
    path = write_csv(tmp_path / "a.csv", ROWS)
    path.write_text(path.read_text().replace(f"2000,{STOCK['catch'][10]}", "2000,6,500.5"))
    assert "line 12 (2000) has more values than there are headings" in refusal("bdm", path)


def test_titles_notes_summaries_and_columns_that_are_not_indices(tmp_path):
    body = [[*row, "checked", 0.2 + i / 100, 11 + i % 3] for i, row in enumerate(ROWS[1:])]
    rows = [
        ["Catch by year"],
        [],
        [*ROWS[0], "Vessel", "Trawl CV", "Depth"],
        *body,
        ["Mean", 1, 2, 3],
        ["Source: us"],
    ]
    result = assert_reads_clean(write_xlsx(tmp_path / "a.xlsx", Notes=[["Updated in March"]], Data=rows))
    left_out = " ".join(note.message for note in result.notes)
    assert all(word in left_out for word in ("Vessel", "Trawl CV", "Depth", "Mean"))


def test_a_last_row_with_no_year_is_a_warning(tmp_path):
    result = assert_reads_clean(write_csv(tmp_path / "a.csv", [*ROWS, [None, 5, 6, 7]]))
    assert "row 33" in result.warnings[0].message


def test_the_catch_in_parts_or_other_units_is_no_index():
    catch = [each or 0 for each in STOCK["catch"][:-1]]
    bait = [each * (0.3 + i % 4 / 10) for i, each in enumerate(catch)]
    extra = {
        "Bait": bait,
        "Biomedical": [a - b for a, b in zip(catch, bait, strict=True)],
        "Pounds": [2204.6 * c for c in catch],
    }
    assert_reads_clean(STOCK | extra)


@pytest.mark.parametrize("heading", ["Federal catch", "Trawl total catch"])
def test_a_second_catch_that_the_first_may_include_is_left_out_with_a_warning(heading):
    (warning,) = assert_reads_clean(STOCK | {heading: STOCK["trawl"][::-1]}).warnings
    assert heading in warning.message


def test_a_total_of_the_surveys_is_no_survey():
    assert_reads_clean(STOCK | {"Both": [a + (b or 0) for a, b in zip(STOCK["trawl"], STOCK["beach"], strict=True)]})


def test_gaps_in_a_table_spaced_by_eye_are_refused(tmp_path):
    (tmp_path / "a.txt").write_text("\n".join("".join(f"{value or '':>10}" for value in row) for row in ROWS))
    assert "Write NA in each gap" in refusal("bdm", tmp_path / "a.txt")


def test_two_catch_columns_are_added_until_one_is_chosen():
    columns = {"year": STOCK["year"], "State landings": STOCK["catch"], "Federal landings": STOCK["trawl"][::-1]}
    columns |= {"trawl": STOCK["trawl"], "beach": STOCK["beach"]}
    assert "“State landings” and “Federal landings”" in engine.run("bdm", columns).warnings[2].message
    assert_reads_clean(columns, **{"role.Federal landings": "ignore"})
    assert_reads_clean(columns, **{"role.B": "catch"})


def test_several_files_are_joined_by_year(tmp_path):
    first = write_csv(tmp_path / "a.csv", [row[:3] for row in ROWS])
    second = write_csv(tmp_path / "b.csv", [["year", "beach"], *([row[0], row[3]] for row in ROWS[:4:-1])])
    assert_reads_clean(first, second)


def test_a_data_frame():
    assert_reads_clean(pd.DataFrame(STOCK))


@pytest.mark.parametrize(
    ("content", "word"),
    [
        (b"", "empty"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\1", "not a spreadsheet"),
        (b"hello", "no table"),
    ],
)
def test_files_that_hold_no_table(tmp_path, content, word):
    (tmp_path / "a.xlsx").write_bytes(content)
    message = refusal("bdm", tmp_path / "a.xlsx")
    assert "a.xlsx" in message
    assert word in message


def test_our_own_workbook_with_a_title_and_a_total_added_in_excel(tmp_path):
    book = openpyxl.load_workbook(RHODE_ISLAND)
    book["Biomass data"].append(["Total", 4000])
    book["Biomass data"].insert_rows(1, 2)
    book["Biomass data"]["A1"] = "Rhode Island"
    book.save(tmp_path / "a.xlsx")
    assert engine.run("bdm", tmp_path / "a.xlsx").estimates == engine.run("bdm", RHODE_ISLAND).estimates
