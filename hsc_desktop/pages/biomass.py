"""The BDM's figures."""

from engine.biomass.stock import OVERFISHED_BELOW
from engine.result import Result
from engine.wording import counted
from hsc_desktop.pages import fit_figures
from hsc_desktop.pages.fit_figures import cloud, has_values, trajectory
from hsc_desktop.pages.tabs import Tab
from hsc_desktop.plots.figure import Figure, Ink, Kind, Panel, histograms, level, of_series, upright


def stock(result: Result) -> Figure:
    if not has_values(result, "biomass"):
        return fit_figures.NOT_DETERMINED
    bmsy = result.estimates["bmsy"]
    biomass = [
        *trajectory(result, "biomass", "Estimate"),
        of_series(Kind.BARS, "Catch", Ink.SECOND, result.series["catch"], column="catch"),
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
        return fit_figures.no_replicates(result)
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


TABS = (Tab("Stock", stock), *fit_figures.FIT_TABS, Tab("Bootstrap", bootstrap, live_during="Bootstrap"))
