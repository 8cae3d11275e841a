"""Simulated lists of tag events, with known rates."""

from datetime import datetime, timedelta

import numpy as np

HEADINGS = ("Tag", "Date", "Event", "Beach", "Sex", "Status")


def tag_events(seed=0, yearly=300, years=8, survival=0.75, detection=0.3, reporting=0.0, transients=0.0, skipped=()):
    """Crabs are tagged and seen in May, and found dead in the months after. Nobody looks in the `skipped` years."""
    random, rows = np.random.default_rng(seed), []
    cohorts = [year for year in range(2015, 2015 + years) if year not in skipped]
    for number, first in enumerate(np.repeat(cohorts, yearly).tolist()):
        tag, beach, sex = str(300_000 + number), ("North", "South")[number % 2], "FMM"[number % 3]
        stays = random.random() >= transients
        for year in range(first, 2015 + years):
            may = datetime(year, 5, 1) + timedelta(int(random.integers(30)))
            if year == first or (year not in skipped and random.random() < detection):
                rows.append((tag, may, "Release" if year == first else "Recapture", beach, sex, "Alive"))
            if not stays:
                break
            if random.random() > survival:
                if random.random() < reporting:
                    found = datetime(year, 6, 1) + timedelta(int(random.integers(330 if year < 2014 + years else 200)))
                    rows.append((tag, found, "Recapture", beach, sex, "Dead"))
                break
    rows.sort(key=lambda row: row[1])
    return dict(zip(HEADINGS, map(list, zip(*rows, strict=True)), strict=True))
