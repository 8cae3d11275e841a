"""How often 95% intervals hold the truth, in simulated stocks.

Run it with: python -m tests.benchmarks.coverage [WORDS], where WORDS picks the cases whose titles hold them.
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import engine
from tests.support.prior_stocks import biomass_from_priors, stages_from_priors
from tests.support.stocks import STAGED, biomass_stock, staged_stock
from tests.support.surveys import delury_fishery

STOCKS, FROM_PRIORS, REPLICATES = 300, 1000, 300
NOISE, PROCESS, SPREAD = 0.2, 0.05, 0.3
TRUE_WEIGHT = (NOISE / PROCESS) ** 2
STATE_SPACE = {"method": "state_space"}


def biomass(seed, process, r=0.4, noise=NOISE, fished=1, **settings):
    columns, path = biomass_stock(seed, r=r, noise=noise, process=process, fished=fished)
    f = -math.log(1 - columns["catch"][-2] / path[-2])
    truth = {"k": 5000, "b_last": path[-1], "b_ratio": path[-1] / 2500, "f_ratio": f / -math.log(1 - r / 2)}
    return "bdm", columns, {"start_biomass": "k", "project_years": 0, **settings}, truth


def catch_survey(seed, process, **settings):
    columns, path = staged_stock("two", seed, noise=NOISE, process=process)
    del columns["dredge"]
    truth = {"q": 0.004, "adults_last": path["adults"][-1], "f_last": -math.log(1 - path["exploitation"][-1])}
    return "csm", columns, {**STAGED, **settings}, truth


def delury(seed, spread, **settings):
    columns, numbers = delury_fishery(seed, noise=0.1, spread=spread)
    return "delury", columns, settings, {"q": 0.0005, "start_abundance": numbers[0], "abundance_last": numbers[-1]}


def from_priors(analysis, draw, seed):
    columns, settings, truth = draw(seed)
    return analysis, columns, {**settings, **STATE_SPACE}, truth


SLOW = partial(biomass, process=PROCESS, r=0.15, noise=0.4, fished=0.4)
CASES = {
    "Bootstrap, BDM, no process error": partial(biomass, process=0, process_weight="none"),
    "Bootstrap, BDM, true weight": partial(biomass, process=PROCESS, process_weight=TRUE_WEIGHT),
    "Bootstrap, BDM, tuned weight": partial(biomass, process=PROCESS),
    "Bootstrap, BDM, a weight 9 times too heavy": partial(biomass, process=3 * PROCESS, process_weight=TRUE_WEIGHT),
    "Bootstrap, BDM, true weight, index_only": partial(
        biomass, process=PROCESS, process_weight=TRUE_WEIGHT, bootstrap_method="index_only"
    ),
    "Bootstrap, CSM, no process error": partial(catch_survey, process=0, process_weight="none"),
    "Bootstrap, CSM, true weight": partial(catch_survey, process=2 * PROCESS, process_weight=TRUE_WEIGHT / 4),
    "Bootstrap, DeLury, constant recruitment": partial(delury, spread=0),
    "Bootstrap, DeLury, varying recruitment fitted as constant": partial(delury, spread=SPREAD),
    "Bootstrap, DeLury, varying recruitment, cost 1": partial(delury, spread=SPREAD, recruitment="yearly"),
    "Bootstrap, DeLury, varying recruitment, true cost": partial(
        delury, spread=SPREAD, recruitment="yearly", process_weight=(0.1 / SPREAD) ** 2
    ),
    "State-space, BDM, from the priors": partial(from_priors, "bdm", biomass_from_priors),
    "State-space, CSM, from the priors": partial(from_priors, "csm", stages_from_priors),
    "State-space, BDM, process error 0.05": partial(biomass, process=PROCESS, **STATE_SPACE),
    "State-space, BDM, process error 0.15": partial(biomass, process=3 * PROCESS, **STATE_SPACE),
    "State-space, BDM, slow, lightly fished and noisy": partial(SLOW, **STATE_SPACE),
    "State-space, CSM, process error 0.1": partial(catch_survey, process=2 * PROCESS, **STATE_SPACE),
}


def covered(case, seed):
    """A stock with no interval is not counted. An open end covers."""
    analysis, columns, settings, truth = CASES[case](seed)
    result = engine.run(analysis, columns, settings={**settings, "bootstrap": REPLICATES, "seed": seed})
    held = {
        name: (result.intervals[name][0] or 0) <= value <= (result.intervals[name][1] or math.inf)
        for name, value in truth.items()
        if name in result.intervals
    }
    return held, any(each.code == "too_few_draws" for each in result.warnings)


def report(case, pool):
    count = FROM_PRIORS if "priors" in case else STOCKS
    runs = list(pool.map(partial(covered, case), range(count), chunksize=10))
    found = [held for held, _ in runs if held]
    hits = {name: [each[name] for each in found if name in each] for name in max(found, key=len)}
    shares = ", ".join(f"{name} {sum(each) / len(each):.1%}" for name, each in hits.items())
    print(f"{case} ({len(found)} stocks, {sum(short for _, short in runs)} short of draws): {shares}", flush=True)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            if " ".join(sys.argv[1:]) in case:
                report(case, pool)
