"""A whole assessment, in order: the fit, its uncertainty, advice, a second opinion and the checks."""

from dataclasses import replace

import numpy as np

from engine.assessment import second_opinion, summary, sweeps
from engine.assessment.checks.checklist import run_checks
from engine.assessment.checks.retrospective import USUAL_PEELS
from engine.assessment.checks.subject import FitSubject, PosteriorSubject, Subject
from engine.assessment.posterior import fit_state_space
from engine.assessment.replicates import run_bootstrap
from engine.assessment.settings import FIT_ONLY
from engine.assessment.stock import ReadStock, Stock
from engine.core.arrays import Floats
from engine.core.inputs import Contents
from engine.core.messages import Level, Message, refusal
from engine.core.progress import Monitor, Progress
from engine.core.result import Result
from engine.core.result_builder import Findings
from engine.core.settings import METHOD, STATE_SPACE, Values
from engine.core.table import Table
from engine.fitting.search import Fit, fit_model
from engine.fitting.solver import Watcher

_UNCHECKED = {"checks": "no", "peels": 0}
_UNSECONDED = {"second_opinion": "no", **_UNCHECKED}
_UNSOUND = ("scale_not_determined", "not_converged")
_BOOTSTRAP_SKIPPED = Message(
    "bootstrap_skipped", "The bootstrap was not run: it needs a settled fit with a determined stock size.", Level.NOTE
)


def assess(read: ReadStock, table: Table, settings: Values, monitor: Monitor, _linked: Contents) -> Result:
    settings = _as_run(settings)
    by_method = _by_state_space if settings.get(METHOD) == STATE_SPACE else _by_least_squares
    # Trial points that empty the stock are routine. They come out as NaN, and are turned down.
    with np.errstate(all="ignore"):
        subject = by_method(read, table, settings, monitor)
        if not settings["peels"]:
            return subject.result
        _settle(monitor, "Checks", 0, subject.result, _UNCHECKED)
        return run_checks(subject, monitor)


def _settle(monitor: Monitor, stage: str, total: int, result: Result, undone: Values) -> None:
    """What is finished can be shown, and kept if the rest is cancelled, under the settings that would give it."""
    settings = {name: undone.get(name, value) for name, value in result.settings.items()}
    monitor.report(Progress(stage, 0, total, replace(result, settings=settings), settled=True))


def _by_state_space(read: ReadStock, table: Table, settings: Values, monitor: Monitor) -> Subject:
    stock = read(table, settings)
    result, centre = fit_state_space(stock, settings, monitor)
    return PosteriorSubject(read, table, settings, stock, stock.advise(result), monitor, Findings(), centre)


def _by_least_squares(read: ReadStock, table: Table, settings: Values, monitor: Monitor) -> Subject:
    stock = read(table, settings)

    def watch(*_: Floats) -> None:
        monitor.check()

    fit = _search(stock, settings, monitor)
    result = summary.summarise(stock, fit, settings, watch)
    if stock.always_sweeps:
        # The answer need not wait for its sensitivity.
        _settle(monitor, "Sensitivity", 0, result, FIT_ONLY)
        result = _with_sweeps(stock, fit, result, watch)

    is_unsound = any(each.code in _UNSOUND for each in result.messages)
    if settings["bootstrap"] and is_unsound:
        result = replace(result, messages=(*result.messages, _BOOTSTRAP_SKIPPED))
    elif settings["bootstrap"]:
        _settle(monitor, "Bootstrap", settings["bootstrap"], stock.advise(result), FIT_ONLY)
        result = run_bootstrap(stock, fit, result, settings, monitor)
    result = stock.advise(result)

    if settings.get("second_opinion") == "yes":
        _settle(monitor, second_opinion.STAGE, 0, result, _UNSECONDED)
        result = second_opinion.with_second_opinion(read, table, stock, result, monitor)
    return FitSubject(read, table, settings, stock, result, monitor, Findings(), fit)


def _as_run(settings: Values) -> Values:
    """With each automatic choice made."""
    chosen = dict(settings)
    if chosen["bootstrap"] == "auto":
        chosen["bootstrap"] = 0
    if chosen.get("second_opinion") == "auto":
        chosen["second_opinion"] = chosen["checks"]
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
