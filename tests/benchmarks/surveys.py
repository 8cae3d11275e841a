"""How well the analyses for thin data recover a simulated truth: python -m tests.benchmarks.surveys"""

import numpy as np

import engine
from tests.support.surveys import TEMPERATURE_EFFECT, delury_fishery, share_detected, tow_records

RUNS = 300


def holds(interval, truth):
    return interval is not None and interval[0] < truth < (interval[1] or np.inf)


def power():
    gaps = []
    for cv in (0.1, 0.2, 0.3, 0.5, 1):
        for years in (4, 10, 30):
            said = engine.run("power", settings={"planned_cv": cv, "planned_years": years}).estimates["planned_power"]
            gaps.append(abs(said - share_detected(np.arange(years), np.sqrt(np.log1p(cv**2)), 0.5)))
    print(f"Power, {len(gaps)} designs: the largest gap from simulation is {max(gaps):.2%}")


def standardising():
    of_temperature, of_years = [], []
    for seed in range(RUNS):
        columns, truth = tow_records(seed)
        result = engine.run("standardise", columns)
        of_temperature.append(holds(result.intervals["coefficient.temperature"], TEMPERATURE_EFFECT))
        for year, index in zip(result.series["index"], truth, strict=True):
            of_years.append(holds([result.series[f"index_{side}"][year] for side in ("low", "high")], index))
    print(
        f"Standardising: intervals hold the index {np.mean(of_years):.0%}, "
        f"temperature's effect {np.mean(of_temperature):.0%}"
    )


def delury():
    for spread, settings in (
        (0, {}),
        (0.3, {}),
        (0.3, {"recruitment": "yearly"}),
        (0.3, {"recruitment": "yearly", "process_weight": 0.5}),
        (0.3, {"recruitment": "yearly", "process_weight": 0.1}),
    ):
        errors = []
        for seed in range(RUNS):
            columns, numbers = delury_fishery(seed, spread=spread)
            result = engine.run("delury", columns, settings=settings)
            errors.append((result.estimates["abundance_last"] or np.inf) / numbers[-1] - 1)
        print(f"DeLury, recruitment SD {spread}, {settings}: median error {np.median(errors):+.1%}")


if __name__ == "__main__":
    power()
    standardising()
    delury()
