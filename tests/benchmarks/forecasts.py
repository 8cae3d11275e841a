"""How often five-year bands hold the true future stock, and how often the catch at a risk of 40% overfishes.

Run it with: python -m tests.benchmarks.forecasts
"""

import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import engine
from tests.support.stocks import STAGED, biomass_stock, staged_stock

STOCKS, YEARS, NOISE, PROCESS, F, LIMIT = 300, 5, 0.2, 0.1, 0.15, 0.3
TRUE_WEIGHT = (NOISE / PROCESS) ** 2
SHARED = {"bootstrap": 300, "draws": 500, "project_f": F}


def biomass(seed, random, **settings):
    """The result, the stock five years on, and the most that could be taken next year without overfishing."""
    columns, path = biomass_stock(seed, noise=NOISE, process=PROCESS)
    stock = path[-1]
    for _ in range(YEARS):
        stock *= (math.exp(-F) + 0.4 * (1 - stock / 5000)) * math.exp(random.normal(0, PROCESS))
    result = engine.run("bdm", columns, settings={**SHARED, **settings, "start_biomass": "k", "seed": seed})
    return result, stock, 0.2 * path[-1]


def catch_survey(seed, random, **settings):
    columns, path = staged_stock("spring_fall", seed, noise=NOISE, process=PROCESS)
    adults, stocks = path["adults"][-1], []
    for _ in range(YEARS):
        stocks.append(adults * math.exp(-0.1) + 400 * math.exp(random.normal(0, 0.5)))
        adults = stocks[-1] * math.exp(-F - 0.1 + random.normal(0, PROCESS))
    settings = {**SHARED, **STAGED, **settings, "timing": "spring_fall", "limit_f": LIMIT, "seed": seed}
    return engine.run("csm", columns, settings=settings), adults, (1 - math.exp(-LIMIT)) * stocks[0]


CASES = {
    "Biomass, the true weight": partial(biomass, process_weight=TRUE_WEIGHT),
    "Biomass, the tuned weight": biomass,
    "Biomass, state-space": partial(biomass, method="state_space"),
    "Catch-survey, the true weight": partial(catch_survey, process_weight=TRUE_WEIGHT),
    "Catch-survey, the tuned weight": catch_survey,
    "Catch-survey, state-space": partial(catch_survey, method="state_space"),
}


def judged(case, seed):
    """None for a stock that gets no advice."""
    result, future, most = CASES[case](seed, np.random.default_rng([seed, 1]))
    if result.estimates.get("catch_at_risk") is None:
        return None
    low, high = (list(result.series[f"projection_{side}.f_{F}"].values())[YEARS] for side in ("low", "high"))
    return low <= future <= (high or math.inf), result.estimates["catch_at_risk"] > most


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            runs = [each for each in pool.map(partial(judged, case), range(STOCKS), chunksize=10) if each]
            held, overfished = np.mean(runs, axis=0)
            print(f"{case} ({len(runs)} stocks): bands held {held:.1%}, overfished {overfished:.1%}", flush=True)
