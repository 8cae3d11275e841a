"""A clean table, and the kinds of column that people keep beside one."""

import numpy as np
import openpyxl
from openpyxl.styles import Font

from engine.analyses.catalog import ANALYSES
from engine.running.load_inputs import load
from tests.support.stocks import as_rows, biomass_stock, write_xlsx


def printed(values, digits=4):
    return [None if not np.isfinite(value) else float(f"{value:.{digits}g}") for value in values]


class Stock:
    """28 years, as arrays with a catch in every one."""

    def __init__(self, seed=0):
        columns, biomass = biomass_stock(seed, years=28, noise=0.15)
        self.random = np.random.default_rng(seed + 1000)
        self.years = np.array(columns["year"][:-1])
        self.biomass = np.array(biomass[:-1])
        self.catch = np.round(np.array(columns["catch"][:-1]) * self.noise(0.1), 1)
        self.index = np.array(printed(columns["trawl"][:-1]))
        self.cv = np.round(0.25 * self.noise(0.25), 2)
        self.share = self.random.uniform(0.3, 0.7, len(self.years))

    def noise(self, size):
        return np.exp(self.random.normal(0, size, len(self.years)))

    def survey(self, scale=0.03):
        return scale * self.biomass * self.noise(0.15)

    def clean(self):
        return {"Year": self.years, "Catch": self.catch, "Trawl": self.index}


NOT_INDICES = {
    "standard error": lambda s: s.index * s.cv,
    "cv": lambda s: s.cv,
    "variance": lambda s: (s.index * s.cv) ** 2,
    "upper limit": lambda s: s.index * (1 + 2 * s.cv),
    "time": lambda s: s.years + 0.6,
    "day of the year": lambda s: np.round(200 * s.noise(0.05)),
    "row number": lambda s: np.arange(1.0, len(s.years) + 1),
    "records": lambda s: np.round(300 * s.noise(0.2)),
    "effort": lambda s: np.round(10 * s.catch / s.index),
    "exploitation": lambda s: s.catch / s.biomass,
    "another fleet": lambda s: s.catch * 0.2 * s.noise(0.2),
    "catch in pounds": lambda s: s.catch * 2204.6,
    "value of the catch": lambda s: s.catch * np.linspace(1, 3, len(s.years)) * s.noise(0.05),
    "cumulative catch": lambda s: np.cumsum(s.catch),
    "percentage": lambda s: 100 * s.share,
    "temperature": lambda s: 12 * s.noise(0.06),
    "anomaly": lambda s: np.log(s.noise(1)),
    "random walk": lambda s: 50 * np.cumprod(s.noise(0.15)),
    "model's biomass": lambda s: s.biomass,
    "index over its mean": lambda s: s.index / s.index.mean(),
    "log of the index": lambda s: np.log(s.index),
    "moving average": lambda s: np.convolve(np.pad(s.index, 1, "edge"), np.ones(3) / 3, "valid"),
}


def roles_of(*sources, analysis="bdm", **choices):
    """Each column's role, with a question mark if it is a guess."""
    table = load(ANALYSES[analysis], sources, choices).table
    return {column.name: column.role + "?" * column.is_guess for column in table.columns}


def concealing(path):
    """With its first year and second survey hidden, and one value struck through."""
    stock = Stock()
    book = openpyxl.load_workbook(write_xlsx(path, Data=as_rows(stock.clean() | {"Seine": printed(stock.survey())})))
    sheet = book.active
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["D"].hidden = True
    sheet["C8"].font = Font(strike=True)
    book.save(path)
    return path
