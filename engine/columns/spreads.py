"""Which columns are the uncertainty of an index, and of what kind."""

import re

import numpy as np

from engine.columns import likeness
from engine.columns.candidate import Candidate, Candidates
from engine.core import headings
from engine.core.spread import owners
from engine.core.table import CV, IGNORED, INDEX, SE, SPREADS


def take_named_spreads(table: Candidates) -> None:
    """First of all, so that none is taken for a part of something. They stay open until the indices are known."""
    for each in table.undecided:
        kind = each.hints.spread or _run_together(table, each)
        if kind in SPREADS:
            each.role = kind
        elif kind:
            each.leave_out("a variance or a limit")


def judge_spreads(table: Candidates) -> None:
    names = [each.name for each in table.columns]
    roles = [each.role for each in table.columns]
    index_of = owners(table.analysis.is_survey, names, roles)
    for position, each in enumerate(table.columns):
        if not each.is_open or each.role not in SPREADS:
            continue
        index = table.columns[index_of[position]] if position in index_of else None
        if each.known.any() and _may_be_a_place(each, index):
            is_needed = not any(table.analysis.is_survey(role) for role in roles)
            each.guess(INDEX if is_needed else IGNORED, "“SE” may be a standard error, or the south-east")
        elif index is None:
            each.leave_out("the uncertainty of something that is not an index")
        elif each.role == SE and _is_relative(each, index):
            each.settle(CV, f"the uncertainty of {index.called}, on the log scale")
        else:
            each.settle(each.role, f"the uncertainty of {index.called}")


def _run_together(table: Candidates, column: Candidate) -> str:
    """The kind of a heading such as "varfem", beside "females"."""
    found = re.fullmatch(r"(var|se|sd|cv)([a-z]{3,})|([a-z]{3,})(var|se|sd|cv)", headings.plain(column.heading))
    if not found:
        return ""
    stem = found[2] or found[3]
    neighbours = table.near(column, table.numeric, 4)
    is_named = any(word.startswith(stem) for each in neighbours for word in headings.plain(each.heading).split())
    return headings.spread_kind(found[1] or found[4]) if is_named else ""


def _may_be_a_place(column: Candidate, index: Candidate | None) -> bool:
    first, *rest = headings.plain(column.heading).split() or [""]
    own_words = set(headings.plain(index.name).split()) if index else set()
    return first == "se" and column.hints.is_survey and not set(rest) <= own_words | {"of", "index", "cpue"}


def _is_relative(error: Candidate, index: Candidate) -> bool:
    """JABBA's "se" is that of the logarithm. It is the size of a CV, and does not grow with its index."""
    if re.search(r"\b(log|ln)\b", headings.plain(error.heading)):
        return True
    rows = np.isfinite(error.logs + index.logs)
    if not rows.any() or not 0.02 <= np.median(error.amounts[rows]) <= 1.2:
        return False
    if not 0.01 < np.median(error.amounts[rows] / index.amounts[rows]) < 1.5:
        return True
    is_varied = likeness.scatter(index.logs[rows]) > 0.15
    steadiness = likeness.scatter(error.logs[rows]) / max(likeness.scatter(error.logs - index.logs), 1e-9)
    return is_varied and steadiness < 0.6
