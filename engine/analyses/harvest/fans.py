"""Many random runs of a population, as a median and a band."""

import numpy as np

from engine.core.arrays import Floats
from engine.core.result import Label
from engine.core.result_builder import Findings
from engine.core.settings import Numbers, Setting

YEARS = Setting(
    "years",
    "Years",
    "How far ahead to project.",
    "50",
    numbers=Numbers(1, 200, low_allowed=True, whole=True),
    group="More",
)
RUNS = Setting(
    "runs",
    "Runs",
    "Random futures to draw.",
    "500",
    numbers=Numbers(40, 2000, low_allowed=True, whole=True),
    group="More",
)


def add_fan(findings: Findings, name: str, text: str, case: str, paths: Floats) -> None:
    """`paths[run, year]` become the series NAME.CASE, NAME_low.CASE and NAME_high.CASE."""
    sides = (("", "median"), ("_low", "lower 95%"), ("_high", "upper 95%"))
    for (suffix, words), values in zip(sides, np.quantile(paths, [0.5, 0.025, 0.975], axis=0), strict=True):
        label = Label(f"{text}, {case}, {words}", short=text, across="Years from now")
        findings.add_series(f"{name}{suffix}.{case}", label, range(len(values)), values)
