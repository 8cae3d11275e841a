"""Runs the checks that were asked for, and gathers them into one list."""

from collections.abc import Callable
from functools import partial

from engine.assessment.checks import hindcast, minimum, retrospective, runs, sensitivity
from engine.assessment.checks.subject import FitSubject, PosteriorSubject, Subject
from engine.assessment.second_opinion import AGREES, DISAGREES, NOT_GIVEN
from engine.core.progress import Monitor, Progress
from engine.core.result import Outcome, Result

NOTHING_TO_CHECK = "The fit itself gives no answer to check."
_FAILING = ("not_converged", "scale_not_determined", "at_bound", "catch_exceeds_stock")
_DOUBTING = ("scale_weakly_determined", "second_minimum", "not_determined")
_TITLES = {
    "assumptions": "What was assumed",
    "shape": "Production curve",
    "process_weight": "Process weight",
    "index": "Leaving out each index",
    "peels": "Retrospective pattern",
    "profile": "Profile of the sum of squares",
    "start": "Scattered starts",
}


def run_checks(subject: Subject, monitor: Monitor) -> Result:
    """With `peels` alone, only the retrospective and its hindcasts are run."""
    findings, everything = subject.findings, subject.settings["checks"] == "yes"
    refits = _refits(subject)
    wanted = [name for name in _TITLES if name in refits and (everything or name == "peels")]
    if everything:
        (_judge_fit if isinstance(subject, FitSubject) else _judge_posterior)(subject)
        runs.residual_runs(subject)
    is_answered = all(subject.result.estimates[name] is not None for name in subject.stock.headline)
    is_settled = all(each.code != "not_converged" for each in subject.result.warnings)
    for done, name in enumerate(wanted):
        monitor.report(Progress("Checks", done, len(wanted)))
        if is_answered and is_settled:
            refits[name]()
        elif name == "assumptions" and isinstance(subject, FitSubject):
            for sweep in subject.stock.sweeps(subject.fit.x):
                findings.check(sweep.name, sweep.label, Outcome.NOT_MADE, NOTHING_TO_CHECK)
        else:
            findings.check(name, _TITLES[name], Outcome.NOT_MADE, NOTHING_TO_CHECK)
            if name == "peels" and subject.stock.forecasts:
                findings.check("hindcast", hindcast.TITLE, Outcome.NOT_MADE, NOTHING_TO_CHECK)
    if everything and isinstance(subject, FitSubject):
        _judge_bootstrap(subject)
        _judge_second_opinion(subject)
    return findings.onto(subject.result)


def _refits(subject: Subject) -> dict[str, Callable[[], None]]:
    """Those that suit the model and its method."""
    refits: dict[str, Callable[[], None]] = {
        "index": partial(sensitivity.each_index, subject),
        "peels": partial(_judge_peels, subject),
    }
    if subject.stock.other_curve() is not None:
        refits["shape"] = partial(sensitivity.production_curve, subject)
    if isinstance(subject, PosteriorSubject):
        refits["assumptions"] = partial(sensitivity.assumptions_by_refits, subject)
    if isinstance(subject, FitSubject):
        refits["assumptions"] = partial(sensitivity.assumptions, subject)
        refits["profile"] = partial(minimum.profiles, subject)
        refits["start"] = partial(minimum.scattered_starts, subject)
        if subject.stock.has_process_weight:
            refits["process_weight"] = partial(sensitivity.process_weight, subject)
    return refits


def _judge_peels(subject: Subject) -> None:
    peels = retrospective.fit_peels(subject, {})
    retrospective.judge_pattern(subject, peels)
    if subject.stock.forecasts:
        hindcast.judge_skill(subject, peels)


def _judge_posterior(subject: Subject) -> None:
    reached = f"{subject.result.estimates['effective_draws']:,} effective draws were reached."
    for name, title, code, passed in (
        ("draws", "Enough draws", "too_few_draws", reached),
        ("prior_conflict", "Priors against the data", "prior_contradicted", "The data contradict no prior."),
        ("prior_weight", "Weight of the priors", "prior_sets_answer", "No prior sets a headline number or its limit."),
    ):
        found = " ".join(each.message for each in subject.result.warnings if each.code == code)
        subject.findings.check(name, title, Outcome.CAUTION if found else Outcome.PASS, found or passed)


def _judge_second_opinion(subject: Subject) -> None:
    if "second_opinion" not in subject.settings:
        return
    outcomes = {AGREES: Outcome.PASS, DISAGREES: Outcome.CAUTION, NOT_GIVEN: Outcome.NOT_MADE}
    told = ((outcomes[each.code], each.message) for each in subject.result.messages if each.code in outcomes)
    subject.findings.check("second_opinion", "Second opinion", *next(told, (Outcome.NOT_MADE, "It is switched off.")))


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
        if each.code.startswith("bootstrap_") or each.code in ("too_few_replicates", "intervals_too_narrow")
    ]:
        subject.findings.check("bootstrap", title, Outcome.CAUTION, " ".join(troubles))
    elif "bootstrap_failed" in result.estimates:
        text = (
            f"{result.estimates['bootstrap_failed']:g} of {result.settings['bootstrap']:,} replicates failed. "
            "Its intervals leave out doubt about the model itself, and about the process weight."
        )
        subject.findings.check("bootstrap", title, Outcome.PASS, text)
    else:
        subject.findings.check("bootstrap", title, Outcome.NOT_MADE, "No bootstrap was run.")
