"""Stocks whose parameters are drawn from the state-space fit's own priors.

A right sampler's 95% intervals hold the truth for 95% of these. The catches are set beforehand, and a stock that they
would empty is drawn again, since the model gives it no density.
"""

import math

import numpy as np


def lognormal(random, low, high):
    return math.exp(random.normal(math.log(low * high) / 2, math.log(high / low) / 3.919928))


def biomass_from_priors(seed, years=25):
    """Under the default priors and settings. Returns the columns, the settings and the truth."""
    random = np.random.default_rng(seed)
    catch = [100 * (0.1 + 0.9 * math.sin(math.pi * year / years) ** 2) for year in range(years)]
    while True:
        k, r = lognormal(random, max(catch), 100 * max(catch)), lognormal(random, 0.05, 1)
        process_sd = lognormal(random, 0.02, 0.3)
        biomass = [k * random.random()]
        for taken in catch:
            now = biomass[-1]
            if (left := now + r * now * (1 - now / k) - taken) <= 0:
                break
            biomass.append(left * math.exp(random.normal(0, process_sd)))
        if len(biomass) > years and r <= 1.98:
            break
    index_sd = lognormal(random, 0.05, 1)
    index = [0.01 * each * math.exp(random.normal(0, index_sd)) for each in biomass]
    f = -math.log(1 - catch[-1] / biomass[-2]) if catch[-1] < biomass[-2] else math.inf
    truth = {
        "k": k,
        "r": r,
        "b_ratio": 2 * biomass[-1] / k,
        "f_ratio": f / -math.log(1 - r / 2),
        "process_sd": process_sd,
        "index_sd.index": index_sd,
    }
    columns = {"year": list(range(1990, 1991 + years)), "catch": [*catch, None], "index": index}
    return columns, {"role.index": "index"}, truth


def stages_from_priors(seed, years=20):
    """With q known, and selectivity and M drawn. What has a flat prior is drawn from a wide range."""
    random = np.random.default_rng(seed)
    catch = [100 * (0.2 + 0.8 * math.sin(math.pi * year / years) ** 2) for year in range(years)]
    while True:
        selectivity, m = lognormal(random, 0.3, 0.9), lognormal(random, 0.1, 0.3)
        process_sd, recruit_sd = lognormal(random, 0.02, 0.3), lognormal(random, 0.2, 1.5)
        level = 100 * math.exp(random.uniform(-2, 4))
        recruits = level * np.exp(random.normal(0, recruit_sd, years))
        adults = [level * math.exp(random.uniform(-1, 4))]
        for arrived, taken in zip(recruits[:-1], catch, strict=False):
            if (left := (adults[-1] + arrived) * math.exp(-m) - taken * math.exp(-m / 2)) <= 0:
                break
            adults.append(left * math.exp(random.normal(0, process_sd)))
        if len(adults) == years:
            break

    def survey(values):
        return (0.01 * np.array(values) * np.exp(random.normal(0, lognormal(random, 0.05, 1), years))).tolist()

    columns = {
        "year": list(range(2000, 2000 + years)),
        "catch": catch,
        "recruits": survey(selectivity * recruits),
        "adults": survey(adults),
    }
    truth = {
        "adults_last": adults[-1],
        "recruits_last": recruits[-1],
        "selectivity": selectivity,
        "m": m,
        "process_sd": process_sd,
        "recruit_sd": recruit_sd,
    }
    return columns, {"q": 0.01, "selectivity_interval": (0.3, 0.9), "m_interval": (0.1, 0.3)}, truth
