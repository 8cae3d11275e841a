"""A whole least-squares assessment, in order: search, check, summarise, bootstrap."""

from dataclasses import replace

import numpy as np

from engine.fitting import bootstrap, summary, sweeps
from engine.fitting.model import Floats
from engine.fitting.search import Fit, fit_model
from engine.fitting.stock import Stock
from engine.fitting.uncertainty import Replicates
from engine.messages import Level, Message, refusal
from engine.progress import Monitor, Progress
from engine.result import Result
from engine.settings import Values


def assess(stock: Stock, settings: Values, monitor: Monitor) -> Result:
    def show_search(x: Floats, ssq: Floats) -> None:
        def describe() -> Progress:
            exact = settings["process_weight"] == "none"
            return Progress("Fitting", result=summary.preview(stock.model, stock.analysis, x[:, [ssq.argmin()]], exact))

        monitor.preview(describe)

    # Trial points that empty the stock are routine. They come out as NaN, and are turned down.
    with np.errstate(all="ignore"):
        fit = fit_model(stock.model, settings["process_weight"], show_search)
        if not np.isfinite(fit.ssq):
            raise refusal("No stock of any size could bear these catches with these settings. Check both for a slip.")
        result = summary.summarise(stock, fit, settings, lambda *_: monitor.check())
        result = sweeps.with_sweeps(stock, fit, result, lambda *_: monitor.check())
        if not settings["bootstrap"]:
            return result
        if any(message.code in ("scale_not_determined", "not_converged") for message in result.messages):
            text = "The bootstrap was not run: it needs a settled fit with a determined stock size."
            return replace(result, messages=(*result.messages, Message("bootstrap_skipped", text, Level.NOTE)))
        alone = replace(result, settings={**settings, "bootstrap": 0})
        monitor.report(Progress("Bootstrap", 0, settings["bootstrap"], alone, settled=True))
        return _bootstrap(stock, fit, result, settings, monitor)


def _bootstrap(stock: Stock, fit: Fit, fitted: Result, settings: Values, monitor: Monitor) -> Result:
    count = settings["bootstrap"]
    resampler = bootstrap.Resampler(fit, settings["seed"], settings["bootstrap_method"] == "full", stock.prior)
    replicates = Replicates(stock, fitted)
    for batch in bootstrap.refit(resampler, count, lambda *_: monitor.check(), bootstrap.batch_size_for(fit)):
        replicates.add(*batch)
        monitor.preview(lambda: Progress("Bootstrap", replicates.tried, count, replicates.so_far()))
    return replicates.result()
