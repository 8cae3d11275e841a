import math
from dataclasses import replace

import openpyxl
import pytest

import engine
from engine.analyses.catalog import ANALYSES
from engine.formats.any_file import read_sheets
from engine.importing.choices import Choices
from engine.importing.importer import import_table
from engine.running.run import run_inputs
from tests.support.legacy import YEARS, legacy_workbook, solved
from tests.support.stocks import EXACT, biomass_stock, codes, write_xlsx


def assert_agrees(result):
    (q, ratio, *_), ssq = solved()
    found = [result.estimates[name] for name in ("ssq", "q", "prerecruit_ratio")]
    assert found == pytest.approx([ssq, q, ratio], rel=1e-4)
    assert (result.settings["m"], result.settings["process_weight"]) == (0.2, "none")


def text_of(result, code):
    return " ".join(each.message for each in result.warnings if each.code == code)


@pytest.mark.parametrize(
    "options", [{}, {"top": 11, "left": 3}, {"sign": 1}, {"named": False}, {"dates": False}], ids=str
)
def test_a_solver_sheet_opens_ready_to_run_and_agrees(tmp_path, options):
    path = legacy_workbook(tmp_path / "bay.xlsx", **options)
    before = path.read_bytes()
    result = engine.run("csm", path)
    assert_agrees(result)
    assert not result.warnings
    assert result.to_dict()["workbook"]["sheet"] == "Estimates 3 Stage"
    assert result.workbook.estimates == pytest.approx(
        {name: result.estimates[name] for name in ("ssq", "q", "prerecruit_ratio")}, rel=1e-4
    )
    assert path.read_bytes() == before


def test_an_old_copy_can_be_chosen(tmp_path):
    result = engine.run("csm", legacy_workbook(tmp_path / "bay.xlsx"), settings={"sheet": "Estimates 2009"})
    assert result.estimates["ssq"] == pytest.approx(solved(YEARS - 2)[1], rel=1e-6)


@pytest.mark.parametrize(("slip", "cell"), [(1, "N10"), (6, "N15")])
def test_a_cell_that_breaks_its_column_is_named_and_not_copied(tmp_path, slip, cell):
    result = engine.run("csm", legacy_workbook(tmp_path / "bay.xlsx", slip=slip))
    assert_agrees(result)
    assert [each.code for each in result.warnings] == ["differs_from_workbook", "formula_break"]
    assert f"Cell {cell} " in text_of(result, "formula_break")
    assert result.workbook.objective == pytest.approx(solved(YEARS, slip)[1])


def test_an_objective_that_stops_a_year_short_is_explained(tmp_path):
    result = engine.run("csm", legacy_workbook(tmp_path / "bay.xlsx", summed=YEARS - 1))
    assert_agrees(result)
    assert "leaves out 2011" in text_of(result, "differs_from_workbook")


def edited(path, libreoffice=None, **cells):
    """The workbook after its owner has changed some cells, and a spreadsheet has recalculated it."""
    book = openpyxl.load_workbook(path, data_only=libreoffice is None)
    for cell, value in cells.items():
        book["Estimates 3 Stage"][cell] = value
    book.save(path)
    return libreoffice([path], "xlsx")[0] if libreoffice else path


def test_stages_and_catch_are_known_by_their_arithmetic_whatever_their_headings(tmp_path):
    path = edited(
        legacy_workbook(tmp_path / "bay.xlsx"), C7="Sublegal", D7="New shell", E7="Old shell", G7="Commercial"
    )
    assert_agrees(engine.run("csm", path))


def test_a_sheet_whose_objective_is_an_error_is_still_the_current_one(tmp_path):
    result = engine.run("csm", edited(legacy_workbook(tmp_path / "bay.xlsx"), O2="#NUM!", Q20="#NUM!", S20="#NUM!"))
    assert_agrees(result)
    assert "#NUM!" in text_of(result, "no_saved_answer")


def test_weights_and_allowances_typed_into_formulas(tmp_path, libreoffice):
    totals = {f"S{row}": f"=(0.5*O{row}+2*P{row}+Q{row})*R{row}" for row in range(9, 9 + YEARS)}
    result = engine.run("csm", edited(legacy_workbook(tmp_path / "a.xlsx"), libreoffice, **totals))
    assert (result.settings["prerecruit_weight"], result.settings["recruit_weight"]) == (0.5, 2)

    adults = {
        f"N{r}": f"=(M{r - 1}+N{r - 1})*EXP($L$4*K{r})-$L$2*0.8*G{r - 1}*EXP(J{r}*$L$4)" for r in range(10, 9 + YEARS)
    }
    result = engine.run("csm", edited(legacy_workbook(tmp_path / "b.xlsx"), libreoffice, G12=None, **adults))
    assert "0.8 times its catch" in text_of(result, "catch_scaled")
    assert "2003" in text_of(result, "closed_years_assumed")


def test_a_difference_that_the_user_caused_says_so(tmp_path):
    result = engine.run("csm", legacy_workbook(tmp_path / "bay.xlsx"), settings={"m": 0.3})
    assert "since the import: Natural mortality M: 0.3 (was 0.2)" in text_of(result, "differs_from_workbook")


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_formats_of_the_same_workbook(tmp_path, libreoffice, suffix):
    paths = [legacy_workbook(tmp_path / "sound.xlsx"), legacy_workbook(tmp_path / "slipped.xlsx", slip=6)]
    sound, slipped = (engine.run("csm", path) for path in libreoffice(paths, suffix))
    assert_agrees(sound)
    assert_agrees(slipped)
    assert not sound.warnings
    assert "N15" in text_of(slipped, "formula_break" if suffix == "ods" else "differs_from_workbook")


def test_a_production_sheets_projections_and_workings_are_not_data(tmp_path):

    columns, _ = biomass_stock()
    clean = engine.run("bdm", {name: columns[name] for name in ("year", "catch", "trawl")}, settings=EXACT)
    rows = [["Year"], ["Catch"], ["CPUE obs"], ["Biomass"], ["CPUE pred"], ["Error"]]
    for year in range(1990, 2026):
        seen, fitted = clean.series["observed.trawl"].get(year), clean.series["fitted.trawl"].get(year, 3.0)
        catch = clean.series["catch"].get(year, None if year == 2020 else 99)
        values = [
            year,
            catch,
            seen,
            clean.series["biomass"].get(year, 1500),
            fitted,
            seen and math.log(seen / fitted) ** 2,
        ]
        for row, value in zip(rows, values, strict=True):
            row.append(value)
    rows += [[], ["r", clean.estimates["r"]], ["K", clean.estimates["k"]], ["SSQ", clean.estimates["ssq"]]]
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "a.xlsx", Model=rows))
    for name, cells in (("solver_opt", "$B$10"), ("solver_adj", "$B$8:$B$9")):
        book["Model"].defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=f"Model!{cells}")
    book.save(tmp_path / "b.xlsx")

    # As an .xls file would give it, with no formulas to go by.
    sheets = [replace(sheet, formulas=None) for sheet in read_sheets(tmp_path / "b.xlsx")]
    result = run_inputs(ANALYSES["bdm"], import_table(sheets, ANALYSES["bdm"], Choices()).inputs())
    assert list(result.estimates.values()) == pytest.approx(list(clean.estimates.values()))
    assert codes(result) == {"left_out"}
    assert result.workbook.estimates["k"] == pytest.approx(clean.estimates["k"])
