"""Simulated surveys and fisheries with known parameters, sharing no code with the engine."""

import math

import numpy as np
from scipy import stats

TEMPERATURE_EFFECT, THETA = 0.12, 1.5


def tow_records(seed=0, years=15, stations=30, visits=2, trend=-0.05, level=0.4):
    """The stock falls while the water warms, which hides the fall. Returns columns, and each year's true index."""
    random = np.random.default_rng(seed)
    step = np.repeat(np.arange(years), stations * visits)
    station = np.tile(np.arange(stations), years * visits)
    truth = trend * np.arange(years) + random.normal(0, 0.15, years)
    temperature = np.round(14 + 0.3 * step + random.normal(0, 2.5, len(step)), 1)
    depth = np.round(random.uniform(6, 24, stations)[station] + random.normal(0, 1.5, len(step)), 1)
    minutes = random.choice([10.0, 15.0, 20.0, 20.0], len(step))
    places = random.normal(0, 0.5, stations)[station] - 0.04 * (depth - 15)
    mean = level * minutes * np.exp(truth[step] + places + TEMPERATURE_EFFECT * (temperature - 16))
    columns = {
        "year": 2008.0 + step,
        "count": random.negative_binomial(THETA, THETA / (THETA + mean)).astype(float),
        "effort": minutes,
        "station": [f"S{each + 1:02}" for each in station],
        "temperature": temperature,
        "depth": depth,
    }
    return columns, np.exp(truth) * (mean / np.exp(truth[step])).sum() / minutes.sum()


def delury_fishery(seed=0, years=24, noise=0.08, spread=0.0, start=900_000, recruits=140_000, q=0.0005, m=0.15):
    """Worked out in small steps of time, so as not to lean on the model's closed forms. Returns columns and true N."""
    random, steps = np.random.default_rng(seed), 200
    effort = [round(120 + 800 * math.sin(math.pi * year / (years + 3)) ** 2) for year in range(years)]
    numbers, catch, index = [float(start)], [], []
    for spent in effort:
        arriving, now, mean = recruits * math.exp(random.normal(0, spread)), numbers[-1], 0
        for _ in range(steps):
            midway = now + (arriving - (m + q * spent) * now) / steps / 2
            now, mean = now + (arriving - (m + q * spent) * midway) / steps, mean + midway / steps
        numbers.append(now)
        catch.append(q * spent * mean * math.exp(random.normal(0, noise)))
        index.append(1e-5 * mean * math.exp(random.normal(0, noise)))
    return {"year": list(range(2000, 2000 + years)), "catch": catch, "effort": effort, "trawl": index}, numbers


def share_detected(years, scatter, decline, runs=40_000):
    """Of surveys simulated over a steady decline, the share in which the slope is significant at 5%."""
    centred = years - years.mean()
    logs = np.random.default_rng(0).normal(math.log(1 - decline) * centred / np.ptp(years), scatter, (runs, len(years)))
    r = (logs @ centred) / np.sqrt(centred @ centred * len(years) * logs.var(axis=1))
    return float((np.abs(r) * np.sqrt((len(years) - 2) / (1 - r**2)) > stats.t.ppf(0.975, len(years) - 2)).mean())
