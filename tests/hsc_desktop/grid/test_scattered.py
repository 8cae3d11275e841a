"""Selections made with Control. A command must touch the cells that were chosen, and none between them."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from engine.analyses.catalog import ANALYSES
from engine.core.messages import Place
from engine.running.load_inputs import load

YEARS = range(2000, 2012)
LEFT, CONTROL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def stock(user):
    """Each cell says where it started: 203 is in column 2 and row 3."""
    columns = {name: [100 * j + i for i in range(len(YEARS))] for j, name in enumerate(("catch", "trawl", "beach"), 1)}
    user.window.document.edit("bdm", "", load(ANALYSES["bdm"], [{"year": list(YEARS), **columns}], {"bootstrap": "0"}))
    user.window.show_page("bdm")
    user.settle()
    return user


def choose(user, first, *others):
    user.click_cell(*first)
    grid = user.page.grid
    for place in others:
        user.bot.mouseClick(grid.viewport(), LEFT, CONTROL, grid.visualRect(grid.model().index(*place)).center())


def choose_columns(user, first, *others):
    user.click_cell(0, 0)
    headings = user.page.grid.horizontalHeader()
    for column, keys in ((first, Qt.KeyboardModifier.NoModifier), *((each, CONTROL) for each in others)):
        user.bot.mouseClick(headings.viewport(), LEFT, keys, QPoint(headings.sectionViewportPosition(column) + 20, 8))


def changed(user):
    table = user.page.grid.table.inputs.table
    held = {(i, j): table.cell(Place(i, j)) for i in range(len(YEARS)) for j in (1, 2, 3)}
    return {(i, j): cell for (i, j), cell in held.items() if cell != 100 * j + i}


def test_one_value_is_pasted_into_each_chosen_cell_and_a_block_is_refused(stock, dialogs):
    choose(stock, (2, 2), (7, 1))
    QApplication.clipboard().setText("5\n6\n")
    stock.press("Ctrl+V")
    assert (changed(stock), dialogs.told[0].split()[0]) == ({}, "Scattered")
    QApplication.clipboard().setText("5\n")
    stock.press("Ctrl+V")
    assert changed(stock) == {(2, 2): 5, (7, 1): 5}


def test_a_mark_follows_its_value_when_a_paste_closes_the_gaps(stock):
    stock.click_cell(4, 2)
    stock.press("Ctrl+K")
    choose(stock, (2, 2), (4, 2))
    stock.press("Ctrl+X")
    stock.click_cell(8, 3)
    stock.press("Ctrl+V")
    assert changed(stock) == {(2, 2): None, (4, 2): None, (8, 3): 202, (9, 3): 204}
    assert stock.settle().series["omitted.beach"] == {2009: 204}


def test_each_run_of_cells_is_filled_from_its_own_top(stock):
    choose(stock, (1, 2), (2, 2), (6, 3), (7, 3), (8, 3), (10, 2))
    stock.press("Ctrl+D")
    assert changed(stock) == {(2, 2): 201, (7, 3): 306, (8, 3): 306, (10, 2): 209}


def test_deleting_the_outer_columns_leaves_the_rows(stock):
    choose_columns(stock, 0, 3)
    stock.press("Ctrl+-")
    table = stock.page.grid.table.inputs.table
    assert table.row_count == len(YEARS)
    assert "beach" not in [column.name for column in table.columns]


def test_a_second_click_on_a_heading_lets_its_column_go(stock):
    choose_columns(stock, 1, 2, 3, 2)
    stock.press("Ctrl+C")
    assert QApplication.clipboard().text().splitlines()[:2] == ["catch\tbeach", "100\t300"]
