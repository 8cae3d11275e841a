"""What the numbers say of the columns that only the catch-survey model has."""

import numpy as np

from engine.analyses.catch_survey.columns import MEAN_WEIGHT, YEAR_WEIGHT
from engine.analyses.catch_survey.model import PRERECRUITS, RECRUITS
from engine.columns import likeness
from engine.columns.candidate import Candidate, Candidates
from engine.core.table import CATCH, IGNORED, INDEX, REMOVAL

_FOLLOWING = 0.75


def judge_columns(table: Candidates) -> None:
    youngest = table.having(PRERECRUITS)
    if youngest and youngest[0].is_open and not table.having(RECRUITS):
        youngest[0].guess(RECRUITS, "the only stage before the adults")
    for each in table.undecided:
        if each.role in (YEAR_WEIGHT.name, MEAN_WEIGHT.name):
            _judge_weight(table, each)
        elif each.role == INDEX and not table.having(PRERECRUITS) and _leads_recruits(table, each):
            each.guess(PRERECRUITS, "it foretells the next year's recruits")


def _judge_weight(table: Candidates, column: Candidate) -> None:
    """Weights of residuals are chosen by hand, and so take few values. A landed weight follows the catch."""
    values = column.amounts[column.known]
    is_chosen = len(set(values)) <= max(3, len(values) / 3)
    catches = table.having(CATCH, REMOVAL)
    follows_catch = any(likeness.correlation(column.logs, each.logs) > _FOLLOWING for each in catches)
    if not is_chosen and follows_catch and likeness.scatter(column.logs) > 0.2:
        column.guess(IGNORED, f"it follows {catches[0].called}, as the weight landed would")
    elif column.role == YEAR_WEIGHT.name and not is_chosen:
        is_large = np.median(values) > 100
        column.guess(
            IGNORED if is_large else column.role, "it may weigh each year's residuals, or be a weight of crabs"
        )
    elif column.role == YEAR_WEIGHT.name:
        column.settle(column.role, "by its heading, and its few values")


def _leads_recruits(table: Candidates, column: Candidate) -> bool:
    recruits = table.having(RECRUITS)
    if not recruits or column.hints.is_survey:
        return False
    # By their changes, since two series with one trend are correlated at any lag.
    own, theirs = np.diff(column.logs), np.diff(recruits[0].logs)
    a_year_on = likeness.correlation(own[:-1], theirs[1:], fewest=8)
    return a_year_on > max(_FOLLOWING, likeness.correlation(own, theirs))
