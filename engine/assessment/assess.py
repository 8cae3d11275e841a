"""A whole least-squares assessment, in order: search, summary, bootstrap, advice and checks."""

from dataclasses import replace

import numpy as np

from engine.assessment import summary, sweeps
from engine.assessment.checks.checklist import run_checks
from engine.assessment.checks.retrospective import USUAL_PEELS
from engine.assessment.checks.subject import ReadStock, Subject
from engine.assessment.stock import Stock
from engine.assessment.uncertainty import Replicates
from engine.core.arrays import Floats
from engine.core.inputs import Contents
from engine.core.messages import Level, Message, refusal
from engine.core.progress import Monitor, Progress
from engine.core.result import Result
from engine.core.result_builder import Findings
from engine.core.settings import Values
from engine.core.table import Table
from engine.fitting import bootstrap
from engine.fitting.search import Fit, fit_model
from engine.fitting.solver import Watcher

_UNCHECKED = {"checks": "no", "peels": 0}
_FIT_ONLY = {"bootstrap": 0, **_UNCHECKED}
_UNSOUND = ("scale_not_determined", "not_converged")
_BOOTSTRAP_SKIPPED = Message(
    "bootstrap_skipped", "The bootstrap was not run: it needs a settled fit with a determined stock size.", Level.NOTE
)


def assess(read: ReadStock, table: Table, settings: Values, monitor: Monitor, _linked: Contents) -> Result:
    settings = _as_run(settings)
    stock = read(table, settings)

    def watch(*_: Floats) -> None:
        monitor.check()

    def settle(stage: str, total: int, result: Result, undone: Values) -> None:
        """What is finished can be shown, and kept if the rest is cancelled, under the settings that would give it."""
        so_far = replace(result, settings={**settings, **undone})
        monitor.report(Progress(stage, 0, total, so_far, settled=True))

    # Trial points that empty the stock are routine. They come out as NaN, and are turned down.
    with np.errstate(all="ignore"):
        fit = _search(stock, settings, monitor)
        result = summary.summarise(stock, fit, settings, watch)
        if stock.always_sweeps:
            # The answer need not wait for its sensitivity.
            settle("Sensitivity", 0, result, _FIT_ONLY)
            result = _with_sweeps(stock, fit, result, watch)

        is_unsound = any(each.code in _UNSOUND for each in result.messages)
        if settings["bootstrap"] and is_unsound:
            result = replace(result, messages=(*result.messages, _BOOTSTRAP_SKIPPED))
        elif settings["bootstrap"]:
            settle("Bootstrap", settings["bootstrap"], stock.advise(result), _FIT_ONLY)
            result = _bootstrap(stock, fit, result, settings, monitor)
        result = stock.advise(result)

        if not settings["peels"]:
            return result
        settle("Checks", 0, result, _UNCHECKED)
        subject = Subject(read, table, settings, stock, fit, result, watch, Findings())
        return run_checks(subject, monitor)


def _as_run(settings: Values) -> Values:
    """With each automatic choice made."""
    chosen = dict(settings)
    if chosen["bootstrap"] == "auto":
        chosen["bootstrap"] = 0
    if chosen["checks"] == "yes" and not chosen["peels"]:
        chosen["peels"] = USUAL_PEELS
    return chosen


def _with_sweeps(stock: Stock, fit: Fit, result: Result, watch: Watcher) -> Result:
    findings = Findings()
    for sweep in stock.sweeps(fit.x):
        sweeps.add_sweep(findings, stock, fit, sweep, watch)
    return findings.onto(result)


def _search(stock: Stock, settings: Values, monitor: Monitor) -> Fit:
    weight = settings["process_weight"] if stock.has_process_weight else "none"

    def show(x: Floats, ssq: Floats) -> None:
        def describe() -> Progress:
            exact = weight == "none"
            return Progress("Fitting", result=summary.preview(stock.model, stock.analysis, x[:, [ssq.argmin()]], exact))

        monitor.preview(describe)

    fit = fit_model(stock.model, weight, show)
    if not np.isfinite(fit.ssq):
        raise refusal("No stock of any size could bear these catches with these settings. Check both for a slip.")
    return fit


def _bootstrap(stock: Stock, fit: Fit, fitted: Result, settings: Values, monitor: Monitor) -> Result:
    count = settings["bootstrap"]
    resampler = bootstrap.Resampler(fit, settings["seed"], settings["bootstrap_method"] == "full", stock.prior)
    replicates = Replicates(stock, fitted)
    for batch in bootstrap.refit(resampler, count, lambda *_: monitor.check(), bootstrap.batch_size_for(fit)):
        replicates.add(*batch)
        monitor.preview(lambda: Progress("Bootstrap", replicates.tried, count, replicates.so_far()))
    return replicates.result()
