"""How the answer moves as one held parameter is swept across a range."""

from dataclasses import replace

import numpy as np

from engine.fitting import determinacy
from engine.fitting.search import Fit, best_of_each
from engine.fitting.solver import Watcher, solve
from engine.fitting.stock import Stock, Sweep
from engine.result import Result, as_series

# Besides the fit itself: enough of the model's own starts to find a minimum that the fit does not lead to.
_FRESH_STARTS = 3


def with_sweeps(stock: Stock, fit: Fit, result: Result, watch: Watcher) -> Result:
    series, labels = dict(result.series), dict(result.labels)
    for sweep in stock.sweeps(fit.x):
        for name, values in _run(stock, fit, sweep, watch).items():
            series[f"{name}_by_{sweep.name}"] = as_series((f"{value:g}" for value in sweep.values), values)
            labels[f"{name}_by_{sweep.name}"] = replace(labels[name], across=sweep.label)
    return replace(result, series=series, labels=labels)


def _run(stock: Stock, fit: Fit, sweep: Sweep, watch: Watcher) -> dict[str, list[float | None]]:
    """The process weight stays at the fit's. A value at which the stock has no finite size gives None."""
    model, objective = stock.model, fit.objective.holding(sweep.parameter)
    fresh = model.starts(objective.exact)
    tries = np.concatenate(
        [fit.x, fresh[:, np.linspace(0, fresh.shape[1] - 1, _FRESH_STARTS + 2).astype(int)[1:-1]]], axis=1
    )
    starts = np.repeat(tries[:, None], len(sweep.values), axis=1)
    starts[sweep.parameter] = sweep.held_at[:, None]
    best = solve(objective, best_of_each(objective, starts, watch, 1e-6).x, watch, 1e-10)
    larger = solve(objective.holding(model.scale), model.enlarged(best.x, determinacy.ENLARGEMENT), watch, 1e-6, 40)
    is_sound = best.converged & ~determinacy.fits_as_well(objective, larger.ssq, best.ssq)
    quantities = stock.quantities(best.x)
    found = {name: np.where(is_sound, quantities[name], np.nan).tolist() for name in sweep.quantities}
    return found | {"ssq": best.ssq.tolist()}
