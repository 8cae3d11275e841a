"""Pages that read another page's table."""

import pandas as pd
import pytest

import engine
from engine.analyses.catalog import ANALYSES
from engine.editing import edits
from engine.running.load_inputs import load
from tests.support.stocks import RHODE_ISLAND, SIMULATED_SURVEYS
from tests.support.surveys import delury_fishery, tow_records


def choose_source(user, word):
    source = user.page.data.source
    source.setCurrentIndex(source.findData(word))
    source.activated.emit(source.currentIndex())
    return user.settle()


def test_an_edit_on_either_page_reaches_both_and_undo_stays_in_view(user):
    before = user.open(RHODE_ISLAND, "trend")
    assert user.page.data.source.currentText() == "The Biomass page"
    user.enter(50, 2, "9000")
    assert user.settle().series["slope"]["Commercial CPUE"] > before.series["slope"]["Commercial CPUE"]
    assert user.window.document.inputs("bdm").table.columns[2].cells[50] == 9000
    user.press("Ctrl+Z")
    assert (user.settle().series, user.page.analysis.name) == (before.series, "trend")
    user.window.show_page("bdm")
    user.click_cell(50, 2)
    user.press("Ctrl+K")
    user.window.show_page("trend")
    assert user.settle().series["values"]["Commercial CPUE"] == 12


def test_the_choice_of_table_and_of_indices_is_saved_and_follows_a_new_name(user, tmp_path):
    user.open(RHODE_ISLAND, "trend")
    assert list(choose_source(user, "csm").series["slope"]) == ["Spring trawl", "Fall trawl"]
    user.page.settings.editors["use.Fall trawl"].click()
    document = user.window.document
    document.edit("csm", "renaming", edits.rename_column(document.inputs("csm"), 3, "Autumn"))
    assert list(user.settle().series["slope"]) == ["Spring trawl"]
    user.window.saver.save_to(tmp_path / "saved.xlsx")
    user.window.saver.wait()
    user.settle()
    assert list(engine.run("trend", tmp_path / "saved.xlsx").series["slope"]) == ["Spring trawl"]


def test_a_table_of_its_own_leaves_the_lender_alone_even_once_cleared(user):
    user.open(RHODE_ISLAND, "trend")
    lent = user.window.document.inputs("bdm")
    assert choose_source(user, "own") is None
    user.enter(0, 0, "2001")
    user.click_cell(0, 0)
    user.press("Del")
    user.enter(0, 0, "2002")
    assert user.window.document.inputs("bdm") is lent


def test_effort_added_to_the_catch_survey_table_serves_delury(user):
    user.open(RHODE_ISLAND, "delury")
    assert choose_source(user, "csm") is None
    assert "no effort column" in user.page.messages.messages[0].message
    grid = user.page.grid.table
    with_column = edits.add_column(grid.inputs, grid.analysis, "Effort")
    grid.apply(
        "adding",
        edits.set_cells(with_column, {edits.Place(row, 4): 10.0 + row for row in range(with_column.table.row_count)}),
    )
    assert user.settle().series["effort"][2000] > 10


@pytest.mark.parametrize(
    ("columns", "page"),
    [
        (delury_fishery()[0], "bdm"),
        ({name: values for name, values in delury_fishery()[0].items() if name in ("year", "trawl")}, "trend"),
        ({"catch" if name == "count" else name: values for name, values in tow_records()[0].items()}, "standardise"),
    ],
)
def test_a_plain_file_opens_on_the_page_that_suits_it(user, tmp_path, columns, page):
    pd.DataFrame(columns).to_csv(tmp_path / "data.csv", index=False)
    assert user.open(tmp_path / "data.csv").analysis == page


def test_one_click_adds_each_stage_as_an_index_and_a_second_replaces_them(user):
    result = user.open(SIMULATED_SURVEYS, "standardise")
    user.click(user.page.run_bar.use)
    trends = user.settle()
    assert trends.series["observed.Standardised Adults"] == pytest.approx(result.series["index.Adults"], rel=1e-4)
    user.window.show_page("standardise")
    user.set("first_year", "2012")
    user.settle()
    user.click(user.page.run_bar.use)
    assert user.settle().series["values"] == {"Trawl": 24, "Standardised Adults": 11, "Standardised Juveniles": 11}


@pytest.mark.parametrize("model", ["bdm", "csm"])
def test_an_added_index_leaves_the_model_that_owns_the_table_as_it_was(user, model):
    before = user.open(RHODE_ISLAND, model)
    document = user.window.document
    document.edit("standardise", "import", load(ANALYSES["standardise"], [tow_records()[0]], {}))
    document.set_setting("trend", "table", model, "choosing")
    user.window.show_page("standardise")
    user.settle()
    user.click(user.page.run_bar.use)
    assert user.settle().series["values"]["Standardised index"] == 15
    user.window.show_page(model)
    assert user.settle().estimates == before.estimates
