"""How often the bootstrap's 95% intervals hold the truth, in simulated stocks.

Run it with: python -m tests.benchmarks.coverage
"""

import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import engine
from tests.support.stocks import STAGED, biomass_stock, staged_stock

STOCKS, REPLICATES = 400, 400
NOISE, PROCESS = 0.2, 0.05


def biomass(seed, process, **settings):
    columns, path = biomass_stock(seed, noise=NOISE, process=process)
    f = -math.log(1 - columns["catch"][-2] / path[-2])
    truth = {"k": 5000, "b_last": path[-1], "b_ratio": path[-1] / 2500, "f_ratio": f / -math.log(1 - 0.4 / 2)}
    return "bdm", columns, {"start_biomass": "k", "project_years": 0, **settings}, truth


def catch_survey(seed, **settings):
    columns, path = staged_stock("two", seed, noise=NOISE)
    del columns["dredge"]
    truth = {"q": 0.004, "adults_last": path["adults"][-1], "f_last": -math.log(1 - path["exploitation"][-1])}
    return "csm", columns, {**STAGED, **settings}, truth


CASES = {
    "BDM, no process error": partial(biomass, process=0, process_weight="none"),
    **{
        f"BDM, {name} weight, {method}": partial(
            biomass, process=PROCESS, process_weight=weight, bootstrap_method=method
        )
        for name, weight in (("true", (NOISE / PROCESS) ** 2), ("tuned", "auto"))
        for method in ("full", "index_only")
    },
    "CSM, no process error": partial(catch_survey, process_weight="none"),
    **{
        f"CSM, weight 4, {method}": partial(catch_survey, process_weight=4, bootstrap_method=method)
        for method in ("full", "index_only")
    },
}


def covered(case, seed):
    """A stock with no interval is not counted. An open end covers."""
    analysis, columns, settings, truth = CASES[case](seed)
    intervals = engine.run(analysis, columns, settings={**settings, "bootstrap": REPLICATES, "seed": seed}).intervals
    return {
        name: (intervals[name][0] or 0) <= value <= (intervals[name][1] or math.inf)
        for name, value in truth.items()
        if name in intervals
    }


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            found = [each for each in pool.map(partial(covered, case), range(STOCKS), chunksize=10) if each]
            shares = {name: [each[name] for each in found if name in each] for name in found[0]}
            print(
                f"{case} ({len(found)} stocks):",
                ", ".join(f"{name} {sum(hits) / len(hits):.0%}" for name, hits in shares.items()),
                flush=True,
            )
