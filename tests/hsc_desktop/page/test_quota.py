"""Setting a quota, and scenarios, in the window."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from tests.support.stocks import RHODE_ISLAND


def legend(plot):
    return [mark.label for mark in plot.figure.panels[0].marks if mark.label]


@pytest.mark.parametrize("analysis", ["bdm", "csm"])
def test_a_dragged_quota_is_weighed_with_no_refit_and_reaches_the_report(
    user, dialogs, tmp_path, monkeypatch, analysis
):
    user.open(RHODE_ISLAND, analysis)
    if analysis == "csm":
        user.set("limit_f", "0.15")
    result = user.settle()
    user.page.tabs.show_tab("Advice")
    plot = user.page.tabs.plot
    canvas, advised = plot.canvas, result.estimates["catch_at_risk"]
    assert "Overfishing in 2013: 40%" in legend(plot)

    def at(catch):
        return canvas.mapFromScene(canvas.scene_position(0, catch, 50))

    with monkeypatch.context() as patch:
        patch.setattr("engine.assessment.assess.fit_model", None)
        user.bot.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at(advised))
        user.bot.mouseMove(canvas.viewport(), at(20))
        assert "Overfishing in 2013: 40%" not in legend(plot)
        assert user.page.result is result
        user.bot.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at(20))
        dragged = user.settle().estimates["quota"]
        assert dragged == pytest.approx(20, abs=1)
        canvas.setFocus()
        user.bot.keyClick(canvas, Qt.Key.Key_Right)
        quota = user.settle().estimates["quota"]
        assert quota == pytest.approx(dragged + plot.figure.handle.step)

    dialogs.files.append(tmp_path / "report.pdf")
    user.click(user.page.run_bar.report)
    user.wait((tmp_path / "report.pdf").exists)
    user.settle()
    assert f"With a quota of {quota:.1f}" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_scenarios_are_typed_in_their_sheet_marked_when_unfinished_and_saved(user, dialogs, tmp_path):
    user.open(RHODE_ISLAND)
    user.page.data.show_table("bdm-scenarios")
    user.enter(0, 0, "Step up")
    assert user.settle().warnings[-1].code == "scenario_not_used"
    assert user.page.grid.model().index(0, 2).data(Qt.ItemDataRole.BackgroundRole)
    user.enter(0, 2, "10")
    assert user.settle().series["first_catch"]["scenario_Step up"] == 10
    dialogs.files.append(tmp_path / "a.xlsx")
    user.press("Ctrl+S", "Ctrl+N")
    assert user.open(tmp_path / "a.xlsx").series["first_catch"]["scenario_Step up"] == 10
