"""A look-alike of an agency's three-stage Solver workbook, solved by SciPy and sharing no code with the engine."""

import math
from functools import cache

import numpy as np
import xlsxwriter
from scipy.optimize import least_squares
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.support.stocks import staged_stock

YEARS, M = 12, 0.2
DATA = staged_stock("three", seed=3, years=YEARS, noise=0.15)[0]
DATA["recruits"], DATA["prerecruits"] = ([2 * value for value in DATA[name]] for name in ("recruits", "prerecruits"))
STAGES = ("prerecruits", "recruits", "adults")
WEIGHTS = [10, 10, 4, *[10] * (YEARS - 4), 6]


def _taus(t):
    return [(DATA["survey_date"][t] - DATA[name][t - 1]).days / 365 for name in ("catch_date", "survey_date")]


def _fitted(parameters, years, slip=None):
    q, ratio, recruits, adults, *prerecruits = parameters
    rows = [(prerecruits[0], recruits, adults)]
    for t in range(1, years):
        (catch_tau, survey_tau), (young, recruits, adults) = _taus(t), rows[-1]
        adults = (recruits + adults) * math.exp(-M * survey_tau) - q * DATA["catch"][t - 1] * math.exp(-M * catch_tau)
        rows.append((prerecruits[t], ratio * young, parameters[2] if t == slip else adults))
    return np.array(rows)


@cache
def solved(years=YEARS, slip=None):
    observed = np.array([DATA[name][:years] for name in STAGES]).T

    def residuals(logs):
        fitted = np.maximum(_fitted(np.exp(logs), years, slip), 1e-9)
        return (np.sqrt(WEIGHTS[:years])[:, None] * np.log(fitted / observed)).ravel()

    start = np.log([0.002, 0.6, *observed[0, 1:], *observed[:, 0]])
    found = least_squares(residuals, start, xtol=1e-13, ftol=1e-13)
    return np.exp(found.x), 2 * found.cost


def add_model_sheet(book, name, years=YEARS, top=6, left=0, sign=-1, slip=None, named=True, summed=None, dates=True):
    """`slip` is a year whose adults point at the wrong cell, and `summed` the years that the objective covers."""
    sheet, day = book.add_worksheet(name), book.add_format({"num_format": "m/d/yy"})
    (q, ratio, *_), _ = solved(years, slip)
    fitted = _fitted(solved(years, slip)[0], years, slip)

    def at(t, column, fixed=False):
        return xl_rowcol_to_cell(top + 2 + t, left + column, fixed, fixed)

    def single(row, label, value):
        sheet.write_row(row, left + 10, [label, value])
        return xl_rowcol_to_cell(row, left + 11, True, True)

    sheet.write_row(0, left, ["Year", 2000 + years - 1, "last survey"])
    scaled = single(0, "scaled", q * 1e6)
    q_cell, ratio_cell = single(1, "q", q), single(2, "nat mort of pre-recruits", ratio)
    sheet.write_formula(q_cell.replace("$", ""), f"={scaled}/1000000", None, q)
    rate = f"{'-' * (sign > 0)}{single(3, 'Survival/Nat Mort', sign * M)}"
    headings = ["Survey Year", "Catch Year", "Pre-recruit", "Recruit", "Post-recruit", None, "Catch (Number)"]
    headings += ["Catch Mid-Date", "Survey Mid-Date"] if dates else [None, None]
    sheet.write_row(top, left, [*headings, "Catch=>Survey Tau", "Survey Tau", "Estimated"])
    sheet.write_row(top + 1, left + 11, ["pre-recruits", "recruits", "post recruits", "log diff"])

    totals = []
    for t in range(years):
        sheet.write_row(at(t, 0), [2000 + t, f"{2000 + t}/{t + 1:02}", *(DATA[stage][t] for stage in STAGES)])
        if t < years - 1:
            sheet.write(at(t, 6), DATA["catch"][t])
        if dates:
            sheet.write_row(at(t, 7), [DATA["catch_date"][t], DATA["survey_date"][t]], day)
        sheet.write_row(at(t, 11), fitted[t])
        if t:
            for column, earlier, tau in zip((9, 10), (7, 8), _taus(t), strict=True):
                sheet.write(at(t, column), *([f"=+({at(t, 8)}-{at(t - 1, earlier)})/365", None] * dates), tau)
            sheet.write_formula(at(t, 12), f"=+{at(t - 1, 11)}*{ratio_cell}", None, fitted[t, 1])
            survivors = f"({at(t - 1, 12)}+{at(t - 1, 13)})*EXP({rate}*{at(t, 10)})"
            formula = at(0, 12) if t == slip else f"{survivors}-{q_cell}*{at(t - 1, 6)}*EXP({at(t, 9)}*{rate})"
            sheet.write_formula(at(t, 13), f"=+{formula}", None, fitted[t, 2])
        squares = [math.log(fitted[t, j] / DATA[stage][t]) ** 2 for j, stage in enumerate(STAGES)]
        for j, square in enumerate(squares):
            sheet.write_formula(at(t, 14 + j), f"=(LN({at(t, 11 + j)})-LN({at(t, 2 + j)}))^2", None, square)
        totals.append(WEIGHTS[t] * sum(squares))
        sheet.write(at(t, 17), WEIGHTS[t])
        sheet.write_formula(at(t, 18), f"=SUM({at(t, 14)}:{at(t, 16)})*{at(t, 17)}", None, totals[-1])
    sheet.write_row(at(years + 1, 1), ["AVERAGE", *(np.mean(DATA[stage][:years]) for stage in STAGES)])

    summed = summed or years
    sheet.write(0, left + 14, "Objective Function")
    objective = xl_rowcol_to_cell(1, left + 14, True, True)
    sheet.write_formula(1, left + 14, f"=SUM({at(0, 18)}:{at(summed - 1, 18)})", None, sum(totals[:summed]))
    if named:
        changed = [
            scaled,
            ratio_cell,
            f"{at(0, 11, True)}:{at(years - 1, 11, True)}",
            f"{at(0, 12, True)}:{at(0, 13, True)}",
        ]
        book.define_name(f"'{name}'!solver_opt", f"='{name}'!{objective}")
        book.define_name(f"'{name}'!solver_adj", "=" + ",".join(f"'{name}'!{cells}" for cells in changed))


def legacy_workbook(path, **options):
    """An old copy of the model comes first, and a history of past answers last."""
    with xlsxwriter.Workbook(path) as book:
        add_model_sheet(book, "Estimates 2009", years=YEARS - 2, named=options.get("named", True))
        add_model_sheet(book, "Estimates 3 Stage", **options)
        history = book.add_worksheet("parameter history")
        for row, values in enumerate([["Year", "survey q", "SSQ"], *([2005 + i, 0.004, 30 + i] for i in range(6))]):
            history.write_row(row, 0, values)
    return path
