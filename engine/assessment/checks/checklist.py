"""Runs the checks that were asked for, and gathers them into one list."""

from collections.abc import Callable

from engine.assessment.checks import minimum, retrospective, runs, sensitivity
from engine.assessment.checks.subject import Subject
from engine.core.progress import Monitor, Progress
from engine.core.result import Outcome, Result

NOTHING_TO_CHECK = "The fit itself gives no answer to check."
_FAILING = ("not_converged", "scale_not_determined", "at_bound", "catch_exceeds_stock")
_DOUBTING = ("scale_weakly_determined", "second_minimum", "not_determined")
_REFITS: dict[str, tuple[str, Callable[[Subject], None]]] = {
    "assumptions": ("What was assumed", sensitivity.assumptions),
    "shape": ("Production curve", sensitivity.production_curve),
    "process_weight": ("Process weight", sensitivity.process_weight),
    "index": ("Leaving out each index", sensitivity.each_index),
    "peels": ("Retrospective pattern", retrospective.peels),
    "profile": ("Profile of the sum of squares", minimum.profiles),
    "start": ("Scattered starts", minimum.scattered_starts),
}


def run_checks(subject: Subject, monitor: Monitor) -> Result:
    """With `peels` alone, only the retrospective is run."""
    findings, everything = subject.findings, subject.settings["checks"] == "yes"
    wanted = {name: each for name, each in _REFITS.items() if everything or name == "peels"}
    if subject.stock.other_curve() is None:
        wanted.pop("shape", None)
    if not subject.stock.has_process_weight:
        wanted.pop("process_weight", None)
    if everything:
        _judge_fit(subject)
        runs.residual_runs(subject)
    is_answered = all(subject.result.estimates[name] is not None for name in subject.stock.headline)
    is_settled = all(each.code != "not_converged" for each in subject.result.warnings)
    for done, (name, (title, step)) in enumerate(wanted.items()):
        monitor.report(Progress("Checks", done, len(wanted)))
        if is_answered and is_settled:
            step(subject)
        elif name == "assumptions":
            for sweep in subject.stock.sweeps(subject.fit.x):
                findings.check(sweep.name, sweep.label, Outcome.NOT_MADE, NOTHING_TO_CHECK)
        else:
            findings.check(name, title, Outcome.NOT_MADE, NOTHING_TO_CHECK)
    if everything:
        _judge_bootstrap(subject)
    return findings.onto(subject.result)


def _judge_fit(subject: Subject) -> None:
    title = "A settled, determined fit"
    for codes, outcome in ((_FAILING, Outcome.FAIL), (_DOUBTING, Outcome.CAUTION)):
        if found := [each.message for each in subject.result.warnings if each.code in codes]:
            subject.findings.check("fit", title, outcome, found[0])
            return
    subject.findings.check(
        "fit", title, Outcome.PASS, "The search settled inside its limits, and the data determine the stock's size."
    )


def _judge_bootstrap(subject: Subject) -> None:
    result, title = subject.result, "Bootstrap"
    if troubles := [
        each.message
        for each in result.warnings
        if each.code.startswith("bootstrap_") or each.code == "too_few_replicates"
    ]:
        subject.findings.check("bootstrap", title, Outcome.CAUTION, " ".join(troubles))
    elif result.intervals:
        text = (
            f"{result.estimates['bootstrap_failed']:g} of {result.settings['bootstrap']:,} replicates failed. "
            "Its intervals leave out doubt about the model itself, and in simulations were often too narrow."
        )
        subject.findings.check("bootstrap", title, Outcome.PASS, text)
    else:
        subject.findings.check("bootstrap", title, Outcome.NOT_MADE, "No bootstrap was run.")
