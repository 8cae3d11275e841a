"""Simulated tables of any size, as dicts of columns."""

import numpy as np

R, K = 0.3, 10_000
M = 0.15


def fishery(analysis, years, indices, missing=0.0, seed=1):
    """A stock that suits the analysis, fished in cycles, with `missing` of its index values blank."""
    random = np.random.default_rng(seed)
    effort = 1 + 0.8 * np.sin(np.arange(years) / 5)

    def noise(spread):
        return random.lognormal(0, spread, years)

    columns = {"Year": np.arange(2021 - years, 2021)}
    if analysis == "csm":
        recruits = 1000 * noise(0.4)
        stock = _run(3000, noise(0.03), lambda t, n: (n + recruits[t]) * (1 - 0.2 * effort[t]) * np.exp(-M))
        columns["Catch"] = 0.2 * effort * (stock + recruits) * np.exp(-M / 2)
        columns["Recruits"] = 0.01 * recruits * noise(0.2)
        columns["Adults"] = 0.01 * stock * noise(0.2)
        stock = stock + recruits
    elif analysis == "delury":
        z = M + 0.2 * effort
        arriving = -np.expm1(-z) / z
        start = _run(3000, np.ones(years), lambda t, n: n * np.exp(-z[t]) + 1000 * arriving[t])
        stock = start * arriving + 1000 * (1 - arriving) / z
        columns["Catch"] = 0.2 * effort * stock * noise(0.1)
        columns["Effort"] = 100 * effort
    else:
        stock = _run(0.9 * K, noise(0.05), lambda t, b: b + R * b * (1 - b / K) - 0.12 * effort[t] * b)
        columns["Catch"] = 0.12 * effort * stock
    for number in range(1, indices + 1):
        values = random.uniform(0.001, 0.01) * stock * noise(0.2)
        columns[f"Index {number}"] = np.where(random.random(years) < missing, np.nan, values)
    return columns


def _run(first, errors, step):
    stock = [first]
    for t, error in enumerate(errors[:-1]):
        stock.append(step(t, stock[-1]) * error)
    return np.array(stock)


def capture_histories(occasions, states, animals, seed=1):
    """Survival is 0.9 and detection 0.5. Each occasion, three animals in ten choose a state afresh."""
    random = np.random.default_rng(seed)
    first = random.integers(0, occasions - 1, animals)
    state = random.integers(0, states, animals)
    is_alive = np.ones(animals, dtype=bool)
    marks = []
    for t in range(occasions):
        is_alive &= (t <= first) | (random.random(animals) < 0.9)
        state = np.where(random.random(animals) < 0.3, random.integers(0, states, animals), state)
        is_seen = (t == first) | ((t > first) & is_alive & (random.random(animals) < 0.5))
        marks.append(np.where(is_seen, np.array(list("ABCDEFGHIJ"))[state], "0"))
    return {"History": ["".join(history) for history in zip(*marks, strict=True)]}


def write_csv(path, columns):
    def text(value):
        return value if isinstance(value, str) else "" if np.isnan(value) else f"{value:.5g}"

    with path.open("w") as file:
        print(",".join(columns), file=file)
        for row in zip(*columns.values(), strict=True):
            print(",".join(map(text, row)), file=file)
