"""How much work a model will be, judged beforehand so that the same table always gets the same treatment."""

from engine.analyses.survival.open_model import OpenModel

# In steps of one history through one state on one occasion. About half a minute in all.
MOST_WORK = 1_000_000_000
# Each occasion's overhead, as so many histories.
_OVERHEAD = 200


def work(model: OpenModel, starts: int) -> float:
    """Of the search, the curvature at its end, and the count of parameters that can be estimated."""
    steps = (model.study.steps + 1) * (len(model.study.states) + 1 + model.study.has_deaths)
    histories = len(model.paths.first) + _OVERHEAD
    passes = (starts + 1) * (20 + model.size / 2) + 2 * model.size
    # That count also runs ten simulated histories for each parameter, forward only.
    return steps * (histories * passes + 5 * model.size**2)


def affordable_starts(model: OpenModel, wanted: int) -> int:
    """As many as the limit allows, but never none."""
    return next((starts for starts in range(wanted, 1, -1) if work(model, starts) <= MOST_WORK), 1)
