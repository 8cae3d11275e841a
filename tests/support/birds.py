"""Simulated capture histories and counts with known parameters, a bird at a time, sharing no code with the engine."""

import math
from collections import Counter

import numpy as np

CRABS = [-1.1, 0.5, -0.4, 1.2, 0.8, -1.0]
STOPOVER = {"crab_effect": 0.7, "capture": 0.2, "resight": 0.5}
SURVIVAL_BY_CLASS = {"A": 0.72, "B": 0.84, "C": 0.92}
ARRIVAL, ARRIVAL_CLASS, STAY = [0.35, 0.35, 0.2, 0.1], [0.6, 0.3, 0.1], {"A": 0.9, "B": 0.8, "C": 0.45}


def as_columns(histories):
    counted = sorted(Counter(histories).items(), reverse=True)
    return {"history": [history for history, _ in counted], "count": [count for _, count in counted]}


def open_history(random, occasions, survival, detection, movement=None):
    """`survival` and `detection` are by state, and `movement` gives each state its chances of the next."""
    first, states = int(random.integers(occasions - 1)), list(survival)
    state = states[random.integers(len(states))]
    history = "0" * first + state
    while len(history) < occasions and random.random() < survival[state]:
        state = random.choice(states, p=movement[state]) if movement else state
        history += state if random.random() < detection[state] else "0"
    return history.ljust(occasions, "0")


def stay_in_bay(random, crabs):
    """One bird's class in each window, or None while it is away; and the class in which it leaves."""
    window, weight, classes = random.choice(4, p=ARRIVAL), random.choice(list("ABC"), p=ARRIVAL_CLASS), [None] * 4
    classes[window] = weight
    while window < 3 and random.random() < STAY[weight]:
        lift = math.exp(STOPOVER["crab_effect"] * crabs)
        odds = np.array({"A": [1, 1.6 * lift, 0.3 * lift], "B": [0, 1, 1.2 * lift], "C": [0, 0, 1]}[weight])
        window, weight = window + 1, random.choice(list("ABC"), p=odds / odds.sum())
        classes[window] = weight
    return classes, weight


def stopover_histories(seed=0, birds=4000):
    random, histories = np.random.default_rng(seed), []
    while len(histories) < birds:
        born, is_alive, is_marked, years = random.integers(len(CRABS)), True, False, []
        for year, crabs in enumerate(CRABS):
            classes, leaves_as = stay_in_bay(random, crabs) if is_alive and year >= born else ([None] * 4, None)
            windows = []
            for weight in classes:
                is_caught = bool(weight) and random.random() < STOPOVER["capture"]
                is_marked |= is_caught
                is_seen = bool(weight) and is_marked and random.random() < STOPOVER["resight"]
                windows.append(f"{weight if is_caught else 0}{is_seen:d}")
            years.append(" ".join(windows))
            is_alive &= leaves_as is None or random.random() < SURVIVAL_BY_CLASS[leaves_as]
        histories += [", ".join(years)] * is_marked
    return as_columns(histories)


def knot_matrix(females, link):
    """With the illustrative rates."""
    heavy = 1 / (1 + (females / 6.25e6) ** -link)
    shares = np.array([0.3 * (1 - heavy), 0.7 * (1 - heavy), heavy])
    return np.array([[0, 0, shares @ [0.1, 0.3, 0.5]], [0.5, 0, 0], [0, 0.85, shares @ [0.75, 0.85, 0.92]]])


def knot_counts(seed=0, link=2, years=14):
    random = np.random.default_rng(seed)
    females = np.round(np.geomspace(2.5e6, 7e6, years) * np.exp(random.normal(0, 0.25, years)), -4)
    stages = np.linalg.matrix_power(knot_matrix(females[0], link), 200)[:, 2]
    stages, counts = stages * 60_000 / stages[2], []
    for crabs in females:
        counts.append(round(stages[2] * math.exp(random.normal(0, 0.1)), -2))
        stages = knot_matrix(crabs, link) @ stages * math.exp(random.normal(0, 0.05))
    return {"year": list(range(2010, 2010 + years)), "knots": counts, "females": females}
