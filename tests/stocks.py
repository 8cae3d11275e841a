"""Simulated stocks with known parameters, written straight from the equations and sharing no code with the engine."""

import csv
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import engine

ROOT = Path(__file__).parent.parent
RHODE_ISLAND = ROOT / "sample_data" / "rhode_island.xlsx"
EXACT = {"process_weight": "none", "start_biomass": "k"}


def biomass_stock(seed=0, years=30, r=0.4, k=5000, start=1.0, shape="schaefer", noise=0.1, process=0.0):
    """A stock fished down and allowed to recover, with two indices. Returns its columns and its true biomass."""
    random = np.random.default_rng(seed)
    peak = 0.8 * r if shape == "schaefer" else 1.3 * r
    biomass, catch = [start * k], []
    for year in range(years):
        now = biomass[-1]
        catch.append(now * peak * (0.08 + math.sin(math.pi * year / years) ** 2))
        growth = r * now * (1 - now / k if shape == "schaefer" else math.log(k / now))
        biomass.append((now + growth - catch[-1]) * math.exp(random.normal(0, process)))
    columns = {"year": list(range(1990, 1991 + years)), "catch": [*catch, None]}
    for name, q in (("trawl", 0.002), ("beach", 0.05)):
        columns[name] = [q * each * math.exp(random.normal(0, noise)) for each in biomass]
    columns["beach"][:4] = [None] * 4
    return columns, biomass


def changed(columns, name, year, value):
    values = list(columns[name])
    values[columns["year"].index(year)] = value
    return {**columns, name: values}


def as_rows(columns):
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def write_csv(path, rows, encoding="utf-8", **dialect):
    with path.open("w", newline="", encoding=encoding) as stream:
        csv.writer(stream, **dialect).writerows(rows)
    return path


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def codes(result):
    return {warning.code for warning in result.warnings}


def refusal(analysis, *sources, **settings):
    with pytest.raises(engine.InputError) as caught:
        engine.run(analysis, *sources, settings=settings)
    return str(caught.value)
