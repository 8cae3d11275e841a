"""The modified DeLury model's figures."""

from dataclasses import replace

from engine.result import Result
from engine.wording import counted
from hsc_desktop.pages import fit_figures, methods
from hsc_desktop.pages.check_figures import CheckFigures, shared_views
from hsc_desktop.pages.fit_figures import has_values, trajectory
from hsc_desktop.pages.tabs import Group, Presentation, ReportTable, Tab
from hsc_desktop.plots.figure import Figure, Ink, Kind, Panel, of_series

_CHECKS = CheckFigures(("abundance_last", "f_last"), lambda _: [])


def stock(result: Result) -> Figure:
    if not has_values(result, "abundance"):
        return fit_figures.NOT_DETERMINED
    numbers = [
        of_series(Kind.BARS, "Catch", Ink.SECOND, result.series["catch"], column="catch"),
        *trajectory(result, "abundance", "Abundance"),
        *trajectory(result, "recruits", "Recruits", Ink.THIRD),
    ]
    panels = [
        Panel("Abundance and catch", "Year", result.labels["abundance"].unit.capitalize(), numbers),
        Panel("Fishing mortality", "Year", "F (per year)", trajectory(result, "f", "")),
    ]
    return Figure("The stock at the start of each year, its recruits, the catch, and fishing mortality.", panels)


def fits(result: Result) -> Figure:
    figure = fit_figures.index_fits(result)
    panels = [replace(each, y_label="In its own units") for each in figure.panels]
    return replace(figure, caption="The catch and each index, beside the model's fit.", panels=panels)


def bootstrap(result: Result) -> Figure:
    if not {"abundance_last", "f_last", "q"} <= result.replicates.keys():
        return fit_figures.no_replicates(result)
    panels = fit_figures.distributions(result, ("abundance_last", "f_last", "recruitment"))
    marks = fit_figures.cloud(result, "abundance_last", "q", "")
    panels.append(Panel("q against abundance", result.labels["abundance"].with_unit, "q", marks))
    return Figure(f"{counted(len(result.replicates['q']), 'replicate')}, all at the M that you set.", panels, columns=2)


_TABS = (
    Tab("Stock", stock),
    Tab("Fits", fits, live_during="Fitting"),
    Tab("Residuals", fit_figures.residuals, live_during="Fitting"),
    Tab("Bootstrap", bootstrap, live_during="Bootstrap"),
    Group(
        "Checks",
        [
            Tab(
                "Natural mortality M",
                _CHECKS.sweep("m", "value of M", lambda result: float(str(result.settings["m"]))),
                across="Natural mortality M",
            ),
            *shared_views(_CHECKS),
        ],
        has_checklist=True,
    ),
)
PRESENTATION = Presentation(
    "Stock assessment: modified DeLury model",
    _TABS,
    "delury.md",
    methods.delury,
    (
        ReportTable(
            "The stock by year.",
            "Year",
            ("catch", "effort", "abundance", "abundance_low", "abundance_high", "recruits", "f"),
        ),
        ReportTable("Against the pinned run.", "Quantity compared"),
    ),
)
