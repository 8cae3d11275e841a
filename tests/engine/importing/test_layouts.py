"""However a table is laid out, it reads the same."""

import tempfile
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.analyses.catalog import ANALYSES
from engine.core import cells
from engine.running.load_inputs import load
from tests.support.stocks import EXACT, as_rows, biomass_stock, refusal, write_csv, write_xlsx

NAMES = {"year": "Year", "catch": "Landings (t)", "trawl": "Spring trawl", "beach": "Beach count"}
STOCK = {NAMES[name]: [v and round(v, 2) for v in values] for name, values in biomass_stock(k=50000)[0].items()}
ROWS = as_rows(STOCK)


def read(*sources, **choices):
    """Each column in use, as its role and its values by year."""
    table = load(ANALYSES["bdm"], sources, choices).table
    years = [cells.as_year(cell) for cell in table.columns[table.positions("year")[0]].cells]
    return sorted(
        (
            column.role,
            [(year, cell) for year, cell in zip(years, column.cells, strict=True) if not cells.is_missing(cell)],
        )
        for column in table.columns
        if column.role not in ("year", "ignore")
    )


CLEAN = read(STOCK)
CHANGES = (
    "title",
    "notes",
    "summary",
    "two_rows",
    "spacer",
    "newest_first",
    "seasons",
    "as_text",
    "fitted",
    "across",
    "split",
)


@settings(max_examples=120)
@given(
    changes=st.sets(st.sampled_from(CHANGES)),
    order=st.permutations(list(STOCK)[1:]),
    missing=st.sampled_from([None, "NA", "-", -999]),
    offset=st.tuples(st.integers(0, 3), st.integers(0, 2)),
    form=st.sampled_from(["xlsx", ",utf-8-sig", ";cp1252", "\tutf-16"]),
)
def test_rearranging_a_table_changes_nothing(changes, order, missing, offset, form):
    def spell(value):
        if value is None or ("as_text" not in changes and form[0] != ";"):
            return missing if value is None else value
        return f"{value:,.2f}".translate(str.maketrans(",.", ".,") if form[0] == ";" else {})

    def lay_out(names):
        years = [f"{year}/{(year + 1) % 100:02}" if "seasons" in changes else year for year in STOCK["Year"]]
        columns = [["Year", *years], *([name, *map(spell, STOCK[name])] for name in names)]
        if "fitted" in changes:
            columns.append(["Fitted index", *(spell(5 + i / 7) for i in range(len(years)))])
        if "spacer" in changes:
            columns.insert(2, [None] * len(columns[0]))
        heading, *body = map(list, zip(*columns, strict=True))
        rows = [heading, *(body[::-1] if "newest_first" in changes else body)]
        if "two_rows" in changes:
            rows[:1] = [
                [name and name.split(" ")[0] for name in heading],
                [(name and name.partition(" ")[2]) or None for name in heading],
            ]
        if "summary" in changes:
            rows += [[label, *(name and spell(3.5) for name in heading[1:])] for label in ("Mean", "STD")]
        if "across" in changes:
            rows = [list(each) for each in zip(*rows, strict=True)]
        rows = [["Table 2. Catch and surveys by year, 1990-2020"], []] * ("title" in changes) + rows
        rows += [[], ["Source: state records, revised in 2021"]] * ("notes" in changes)
        width = max(map(len, rows))
        return [[]] * offset[0] + [[None] * offset[1] + row + [None] * (width - len(row)) for row in rows]

    groups = [["Landings (t)"], [name for name in order if name != "Landings (t)"]] if "split" in changes else [order]
    with tempfile.TemporaryDirectory() as folder:
        if form == "xlsx":
            paths = [
                write_xlsx(Path(folder, "a.xlsx"), **{f"Sheet{i}": lay_out(names) for i, names in enumerate(groups)})
            ]
        else:
            paths = [
                write_csv(Path(folder, f"{i}.csv"), lay_out(names), form[1:], delimiter=form[0])
                for i, names in enumerate(groups)
            ]
        assert read(*paths) == CLEAN


def test_a_merged_heading_over_two_surveys(tmp_path):
    rows = [["Year", "Catch", "Survey", None], [None, None, "Spring", "Fall"], *ROWS[1:]]
    estimates = engine.run("bdm", write_xlsx(tmp_path / "a.xlsx", Data=rows), settings=EXACT).estimates
    assert {"q.Survey Spring", "q.Survey Fall"} <= estimates.keys()


def test_tables_side_by_side_stacked_or_broken_across_pages(tmp_path):
    catches, surveys = [row[:2] for row in ROWS], [[row[0], *row[2:]] for row in ROWS]
    beside = [[*left, None, *right] for left, right in zip(catches, [surveys[0], *surveys[:0:-1]], strict=True)]
    for rows in (beside, [*catches, [], *surveys], [*ROWS[:15], [], ROWS[0], *ROWS[15:]]):
        assert read(write_xlsx(tmp_path / "a.xlsx", Data=rows)) == CLEAN


def test_formula_columns_are_not_indices_but_a_formula_for_the_catch_is_the_catch(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*ROWS[0], "Combined index", "Stock"])
        for row, values in enumerate(ROWS[1:], 1):
            sheet.write_row(row, 0, values)
            sheet.write_formula(row, 1, "=Tickets!A1*2" if values[1] else '=""', None, values[1] or " ")
            sheet.write_formula(row, 2, f"=VLOOKUP(A{row + 1},Survey!A:B,2)", None, values[2])
            sheet.write_formula(row, 4, f"=AVERAGE(C{row + 1}:D{row + 1})", None, 7 + row)
            sheet.write_formula(row, 5, f"=C{row + 1}/$H$1", None, 900 - row)
    assert read(tmp_path / "a.xlsx") == CLEAN


def test_two_stocks_are_refused_with_the_choices_named(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", North=ROWS, South=[ROWS[0], *([row[0], 5, *row[2:]] for row in ROWS[1:])])
    assert "“North” (A1:D32) and “South” (A1:D32). Choose the sheet" in refusal("bdm", path)
    assert read(path, sheet="north") == CLEAN
    assert "Choose “North” or “South”" in refusal("bdm", path, sheet="West")


def test_an_old_copy_and_a_shorter_copy_are_passed_over(tmp_path):
    stale = [ROWS[0], *([row[0], 5, *row[2:]] for row in ROWS[1:])]
    assert read(write_xlsx(tmp_path / "a.xlsx", Data_old=stale, To_2010=ROWS[:22], Data=ROWS)) == CLEAN


def test_a_range_picks_one_of_two_tables_on_a_sheet(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", Data=[*ROWS, [], ROWS[0], *([row[0], 5, *row[2:]] for row in ROWS[1:])])
    assert "Choose the range" in refusal("bdm", path)
    assert read(path, range="A1:D32") == CLEAN


@pytest.mark.parametrize(
    ("choices", "word"),
    [({"range": "soon"}, "two corners"), ({"role.Z": "index"}, "names no column"), ({"role.B": "fish"}, "ignore")],
)
def test_a_bad_choice_is_refused(choices, word):
    assert word in refusal("bdm", STOCK, **choices)
