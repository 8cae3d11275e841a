"""The BDM's figures."""

from engine.analyses.biomass.stock import OVERFISHED_BELOW
from engine.core.result import Result
from engine.core.wording import counted
from hsc_desktop.figures import biomass_advice, fits, methods
from hsc_desktop.figures.checks import CheckFigures, shared_views
from hsc_desktop.figures.fits import cloud, has_values, trajectory
from hsc_desktop.figures.presentation import Group, Presentation, ReportTable, Tab
from hsc_desktop.plots.figure import Figure, Ink, Kind, Mark, Panel, histograms, level, of_series, upright


def stock(result: Result) -> Figure:
    if not has_values(result, "biomass"):
        return fits.NOT_DETERMINED
    bmsy, catch, estimated = result.estimates["bmsy"], result.series["catch"], result.series.get("estimated_catch", {})
    biomass = [
        *trajectory(result, "biomass", "Estimate"),
        of_series(
            Kind.BARS, "Catch", Ink.SECOND, {y: None if y in estimated else c for y, c in catch.items()}, column="catch"
        ),
        *(
            [of_series(Kind.BARS, "Catch, estimated", Ink.MUTED, {y: estimated.get(y) for y in catch}, column="catch")]
            if estimated
            else ()
        ),
        *level("At MSY", Ink.TARGET, bmsy),
        *level("Overfished below", Ink.LIMIT, bmsy and OVERFISHED_BELOW * bmsy),
    ]
    mortality = [*trajectory(result, "f", "Estimate"), *level("At MSY", Ink.TARGET, result.estimates["fmsy"])]
    return Figure(
        "Biomass at the start of each year, the catch taken from it, and the fishing mortality that this implies.",
        [
            Panel("Biomass and catch", "Year", result.labels["biomass"].with_unit, biomass),
            Panel("Fishing mortality against Fmsy", "Year", "F (per year)", mortality),
        ],
    )


def bootstrap(result: Result) -> Figure:
    drawn, labels = result.replicates, result.labels
    if not {"b_last", "bmsy", "f_last", "fmsy", "r", "k"} <= drawn.keys():
        return fits.no_replicates(result)
    biomass = histograms(("Latest year", Ink.MAIN, drawn["b_last"]), ("At MSY", Ink.TARGET, drawn["bmsy"]))
    mortality = histograms(("Latest year", Ink.MAIN, drawn["f_last"]), ("At MSY", Ink.TARGET, drawn["fmsy"]))
    status = histograms(("Latest year", Ink.MAIN, drawn["b_ratio"])) + upright(
        "Overfished below", Ink.LIMIT, OVERFISHED_BELOW
    )
    return Figure(
        f"{counted(len(drawn['k']), 'bootstrap replicate')}. "
        "The highest half per cent are off the plots, but in the intervals.",
        [
            Panel(f"{labels['b_last'].text} against Bmsy", labels["biomass"].with_unit, "Replicates", biomass),
            Panel(f"{labels['f_last'].text} against Fmsy", "F (per year)", "Replicates", mortality),
            Panel("Stock status", labels["b_ratio"].text, "Replicates", status),
            Panel("r against k", labels["k"].with_unit, "r (per year)", cloud(result, "k", "r")),
        ],
        columns=2,
    )


def _guides(quantity: str) -> list[Mark]:
    return level("Overfished below, or overfishing above", Ink.LIMIT, OVERFISHED_BELOW if quantity == "b_ratio" else 1)


def _starting_share(result: Result) -> float | None:
    first, k = result.estimates["b_first"], result.estimates["k"]
    return first / k if first and k else None


_CHECKS = CheckFigures(("b_ratio", "f_ratio"), _guides)
PRESENTATION = Presentation(
    "Stock assessment: biomass dynamic model",
    (
        Tab("Stock", stock),
        *fits.FIT_TABS,
        Tab("Bootstrap", bootstrap, live_during="Bootstrap"),
        Group(
            "Advice",
            (
                Tab("Projections", biomass_advice.projections, across="Scenario"),
                Tab("Kobe plot", biomass_advice.kobe, across="Year", names=("relative_biomass", "relative_f")),
                Tab("Environment", biomass_advice.environment, across="Lag"),
            ),
        ),
        Group(
            "Checks",
            (
                Tab(
                    "Growth rate r",
                    _CHECKS.sweep("r", "value of r", lambda result: result.estimates["r"]),
                    across="Growth rate r",
                ),
                Tab(
                    "Starting biomass",
                    _CHECKS.sweep("start_biomass", "starting share of k", _starting_share),
                    across="Starting biomass",
                ),
                *shared_views(_CHECKS),
            ),
            has_checklist=True,
        ),
    ),
    "biomass.md",
    methods.biomass,
    (
        ReportTable(
            "The decision table. Catches, ratios and years are the fit's; chances are shares of the replicates.",
            "Scenario",
        ),
        ReportTable(
            "The stock by year.",
            "Year",
            ("catch", "biomass", "biomass_low", "biomass_high", "f", "relative_biomass", "relative_f"),
        ),
        ReportTable("Against the pinned run.", "Quantity compared"),
    ),
)
