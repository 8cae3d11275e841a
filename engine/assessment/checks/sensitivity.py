"""Whether the answer survives other values of what was assumed, other process weights, and the loss of an index."""

from collections.abc import Sequence

import numpy as np

from engine.assessment.checks.subject import FitSubject, PosteriorSubject, Subject
from engine.assessment.stock import around
from engine.assessment.sweeps import add_answers, add_sweep, sound_answers
from engine.core.messages import InputError
from engine.core.result import Label, Outcome
from engine.core.settings import Values
from engine.core.wording import figure, listed
from engine.fitting.objective import Objective
from engine.fitting.search import best_of_each, scan_weights
from engine.fitting.solver import solve

# Around the weight in use. Much further, and the fit is no longer one that anyone would choose.
_WEIGHT_FACTOR = 4


def _judge(subject: Subject, name: str, title: str, noun: str, chosen: float, within: tuple[float, float]) -> None:
    low, high = within
    changed = {
        float(key): how
        for key, how in subject.departures(name).items()
        if how and low * 0.999 <= float(key) <= high * 1.001
    }
    span = f"{noun} from {figure(low, 2)} to {figure(high, 2)}"
    if not changed:
        subject.findings.check(name, title, Outcome.PASS, f"{subject.stock.holds} for {span}.")
        return
    nearest = min(changed, key=lambda value: abs(value - chosen))
    text = f"Of {span}, {nearest:.3g} gives {changed[nearest]}. Justify your value, and report the range."
    subject.findings.check(name, title, Outcome.CAUTION, text)


def assumptions(subject: FitSubject) -> None:
    for sweep in subject.stock.sweeps(subject.fit.x):
        if f"ssq_by_{sweep.name}" not in subject.result.series:
            add_sweep(subject.findings, subject.stock, subject.fit, sweep, subject.watch)
        _judge(subject, sweep.name, sweep.label, sweep.noun, sweep.chosen, sweep.plausible)


def assumptions_by_refits(subject: PosteriorSubject) -> None:
    """Each is fixed in turn at the ends and the middle of its plausible range, since every point is a whole fit."""
    for sweep in subject.stock.sweeps(subject.centre):
        values = around(np.array(sweep.plausible), sweep.chosen)
        unsettled = {name: "none" for name in subject.settings if name == f"{sweep.name}_interval"}
        changes = [{sweep.name: float(value), **unsettled} for value in values]
        _add_refits(subject, sweep.name, sweep.label, [f"{value:g}" for value in values], changes)
        _judge(subject, sweep.name, sweep.label, sweep.noun, sweep.chosen, sweep.plausible)


def _add_refits(subject: Subject, name: str, across: str, keys: list[str], changes: Sequence[Values]) -> None:
    answers = []
    for change in changes:
        try:
            answers.append(subject.refit(subject.table, change).answers)
        except InputError:
            answers.append({})
    quantities = [each for each in (*subject.stock.headline, "ssq") if each in subject.result.estimates]
    columns = {quantity: np.array([each.get(quantity, np.nan) for each in answers]) for quantity in quantities}
    add_answers(subject.findings, subject.stock, name, across, keys, columns)


def process_weight(subject: FitSubject) -> None:
    stock, used = subject.stock, subject.fit.process_weight
    objective = Objective.of(stock.model, 1)
    grid, scanned = scan_weights(objective, stock.model.starts(exact=False), subject.watch)
    within = (used / _WEIGHT_FACTOR, used * _WEIGHT_FACTOR) if used else (10, grid[-1])
    weights = np.unique([float(f"{weight:.4g}") for weight in (*grid, *within, used or grid[-1])])
    # Each starts from the minima on either side, as the lower of them may change between.
    sides = np.clip(np.searchsorted(grid, weights)[:, None] + np.arange(-1, 1), 0, len(grid) - 1)
    rough = best_of_each(objective.weighted(weights), scanned[:, sides], subject.watch, 1e-8).x
    objective = objective.weighted(weights)
    found, keys = solve(objective, rough, subject.watch, 1e-10), [f"{weight:.4g}" for weight in weights]
    add_answers(
        subject.findings,
        stock,
        "process_weight",
        "Process weight",
        keys,
        sound_answers(stock, objective, found, subject.watch),
    )
    label = Label("Process error's share", is_share=True, across="Process weight")
    subject.findings.add_series("process_share_by_process_weight", label, keys, objective.process_share(found.x))
    _judge(subject, "process_weight", "Process weight", "weights", used or weights[-1], within)


def each_index(subject: Subject) -> None:
    stock, title = subject.stock, "Leaving out each index"
    names = [name for name in stock.model.observations.names if f"use.{name}" in subject.settings]
    if not names or len(stock.model.observations.names) < 2:
        subject.findings.check("index", title, Outcome.NOT_MADE, "The model has no index to spare.")
        return
    _add_refits(subject, "index", "Index left out", names, [{f"use.{name}": "no"} for name in names])
    if changed := [f"without {name}, {how}" for name, how in subject.departures("index").items() if how]:
        text = f"The answer leans on single indices: {'; '.join(changed[:3])}. Make sure that those surveys are sound."
        subject.findings.check("index", title, Outcome.CAUTION, text)
    else:
        subject.findings.check(
            "index",
            title,
            Outcome.PASS,
            f"{stock.holds} without {listed(names, 'or') if len(names) < 3 else 'any one index'}.",
        )


def production_curve(subject: Subject) -> None:
    stock, title = subject.stock, "Production curve"
    if (curve := stock.other_curve()) is None:
        return
    words, changes = curve
    try:
        answers = subject.refit(subject.table, changes).answers
    except InputError as error:
        subject.findings.check("shape", title, Outcome.NOT_MADE, f"With {words}: {error.problems[0].message}")
        return
    columns = {quantity: np.array([value]) for quantity, value in answers.items()}
    add_answers(subject.findings, stock, "shape", title, [changes["shape"]], columns)
    if how := subject.departures("shape")[changes["shape"]]:
        text = f"With {words} the fit gives {how}. Justify your curve, and report both."
        subject.findings.check("shape", title, Outcome.CAUTION, text)
    else:
        found = listed(f"{stock.labels[name].short} {figure(float(answers[name]))}" for name in stock.headline)
        subject.findings.check("shape", title, Outcome.PASS, f"{stock.holds} with {words}: {found}.")
