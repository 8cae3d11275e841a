"""The stored answers, and whether a result still gives them."""

import json
import math
from typing import NamedTuple

from engine.core.result import Result
from hsc_desktop.common.folders import bundled

# Processors round differently, which moves a flat minimum a little and a percentile a little more.
_ESTIMATE_TOLERANCE, _INTERVAL_TOLERANCE = 1e-4, 1e-2


class Answer(NamedTuple):
    sample: str
    verdict: str
    estimates: dict[str, float]
    intervals: dict[str, list[float]]


def stored_answers() -> dict[str, Answer]:
    """By analysis."""
    text = (bundled("resources") / "self_test" / "answers.json").read_text("utf-8")
    return {analysis: Answer(**answer) for analysis, answer in json.loads(text).items()}


def differences(result: Result, answer: Answer) -> list[str]:
    compared = [
        (name, result.estimates.get(name), value, _ESTIMATE_TOLERANCE) for name, value in answer.estimates.items()
    ]
    compared += [
        (f"a limit of {name}", found, value, _INTERVAL_TOLERANCE)
        for name, limits in answer.intervals.items()
        for found, value in zip(result.intervals.get(name, (None, None)), limits, strict=True)
    ]
    wrong = [
        f"{name} is {found}, not {value}"
        for name, found, value, tolerance in compared
        if found is None or not math.isclose(found, value, rel_tol=tolerance)
    ]
    return wrong + [f"the verdict is “{result.verdict.headline}”"] * (result.verdict.headline != answer.verdict)
