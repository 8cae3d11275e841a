"""Runs the checks that were asked for, and gathers them into one list."""

from collections.abc import Callable

from engine.checks import minimum, retrospective, runs, sensitivity
from engine.checks.subject import Subject
from engine.progress import Monitor, Progress
from engine.result import Outcome, Result

NOTHING_TO_CHECK = "The fit itself gives no answer to check."
_FAILING = ("not_converged", "scale_not_determined", "at_bound", "catch_exceeds_stock")
_DOUBTING = ("scale_weakly_determined", "second_minimum", "not_determined")
_REFITS: dict[str, Callable[[Subject], None]] = {
    "What was assumed": sensitivity.assumptions,
    "Production curve": sensitivity.production_curve,
    "Process weight": sensitivity.process_weight,
    "Leaving out each index": sensitivity.each_index,
    "Retrospective pattern": retrospective.peels,
    "Profile of the sum of squares": minimum.profiles,
    "Scattered starts": minimum.scattered_starts,
}


def run_checks(subject: Subject, monitor: Monitor) -> Result:
    """With `peels` alone, only the retrospective is run."""
    findings, everything = subject.findings, subject.settings["checks"] == "yes"
    wanted = {title: step for title, step in _REFITS.items() if everything or step is retrospective.peels}
    if subject.stock.other_curve() is None:
        wanted.pop("Production curve", None)
    if everything:
        _judge_fit(subject)
        runs.residual_runs(subject)
    is_answered = all(subject.result.estimates[name] is not None for name in subject.stock.headline)
    is_settled = all(each.code != "not_converged" for each in subject.result.warnings)
    for done, (title, step) in enumerate(wanted.items()):
        monitor.report(Progress("Checks", done, len(wanted)))
        if is_answered and is_settled:
            step(subject)
        else:
            findings.check(step.__name__, title, Outcome.NOT_MADE, NOTHING_TO_CHECK)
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
