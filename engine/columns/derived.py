"""Columns that their own numbers give away: times, counters, limits, copies, sums and ratios of other columns."""

from itertools import combinations

import numpy as np

from engine.columns import likeness
from engine.columns.candidate import FEWEST_TO_COMPARE, Candidate, Candidates
from engine.core.table import CATCH, EFFORT, IGNORED, INDEX, SPREADS


def judge_alone(table: Candidates) -> None:
    """What needs no other column to be seen."""
    for each in _unclaimed(table):
        values = each.amounts[each.known]
        since_year = values - table.years[each.known]
        if len(values) < FEWEST_TO_COMPARE:
            continue
        if np.all(np.abs(since_year - 0.5) <= 1.5):
            each.leave_out("a time: the year, or the year and a fraction")
        elif each.hints.is_survey or each.hints.is_removal or each.hints.spread:
            continue
        elif np.ptp(values) == 0:
            each.leave_out("the same every year")
        elif np.ptp(since_year) == 0:
            each.leave_out("only a count of the years")


def judge_limits(table: Candidates) -> None:
    for index in [each for each in table.numeric if each.role not in (IGNORED, *SPREADS)]:
        if index.role == IGNORED:
            # It has just been taken for a limit itself.
            continue
        for pair in combinations(table.near(index, _unclaimed(table), 4), 2):
            low, high = sorted(pair, key=lambda each: np.nansum(each.amounts))
            if _are_limits(low, high, index):
                low.leave_out(f"the lower limit of {index.called}")
                high.leave_out(f"the upper limit of {index.called}")
                break


def judge_copies(table: Candidates) -> None:
    # Of two alike, the one that stays is headed as a survey, or else comes first.
    for each in sorted(_unclaimed(table), key=lambda each: (each.hints.is_survey, -table.columns.index(each))):
        sources = [other for other in table.numeric if other.role not in (IGNORED, *SPREADS)]
        for source in table.near(each, sources):
            is_copy = likeness.is_product(each, source)
            if is_copy and source.role == CATCH:
                each.leave_out(f"{source.called} in other units, or a fixed share of it")
            elif likeness.is_smooth(source):
                # Series with no noise are alike whether or not one was made from the other.
                continue
            elif is_copy and each.hints.is_survey:
                each.guess(INDEX, f"a multiple of {source.called}, so one survey may be counted twice")
            elif is_copy:
                each.leave_out(f"a multiple of {source.called}")
            elif not each.hints.is_survey and likeness.shared_noise(each, source) > 0.99 and each.role == INDEX:
                each.guess(IGNORED, f"it follows every wiggle of {source.called}, as if worked out from it")
            if not each.is_open:
                break


def judge_sums(table: Candidates) -> None:
    """An index that only adds up the surveys beside it would count them twice."""
    surveys = [each for each in table.numeric if table.analysis.is_survey(each.role)]
    for position, each in enumerate(surveys):
        if not each.is_open or each.role != INDEX:
            continue
        before = surveys[max(position - 30, 0) : position][::-1]
        after = surveys[position + 1 : position + 31]
        if _sums_up(each, before) or _sums_up(each, after):
            each.leave_out("the sum or mean of the columns beside it")


def judge_ratios(table: Candidates) -> None:
    """Of three columns where one is the product of the others, at most one is an index."""
    for each in [*_unclaimed(table), *(each for each in table.undecided if each.role == EFFORT)]:
        if not each.is_open:
            continue
        partners = [other for other in table.numeric if other.role not in SPREADS]
        partners = list(dict.fromkeys([*table.near(each, partners, 4), *table.having(CATCH)[:1]]))
        for pair in combinations(partners, 2):
            trio = (each, *pair)
            product = next((one for one in trio if likeness.is_product(one, *_others(one, trio))), None)
            if product:
                _judge_trio(table, product, _others(product, trio))
                break


def _unclaimed(table: Candidates) -> list[Candidate]:
    return [each for each in table.undecided if each.role in (INDEX, IGNORED)]


def _others(column: Candidate, trio: tuple[Candidate, ...]) -> list[Candidate]:
    return [each for each in trio if each is not column]


def _are_limits(low: Candidate, high: Candidate, index: Candidate) -> bool:
    rows = low.known & high.known & index.known
    if rows.sum() < max(FEWEST_TO_COMPARE, 0.9 * (low.known | high.known).sum()):
        return False
    lower, upper, value = (each.amounts[rows] for each in (low, high, index))
    allowed = (low.rounding + high.rounding + index.rounding)[rows] + 0.01 * np.abs(value)
    if np.any(lower > value + allowed) or np.any(upper < value - allowed):
        return False
    # Three surveys in different units bracket one another too, but not evenly.
    is_cut_at_zero = lower == 0
    is_even = np.abs((lower + upper) / 2 - value) <= allowed
    is_even_in_logs = np.abs(np.sqrt(np.abs(lower * upper)) - value) <= 2 * allowed
    if is_cut_at_zero.mean() < 0.7 and ((is_even | is_cut_at_zero).mean() > 0.85 or is_even_in_logs.mean() > 0.85):
        return True
    is_close = np.median(upper / np.maximum(lower, 1e-300)) < 20
    follows = min(likeness.shared_noise(each, index) for each in (low, high)) > 0.85
    return bool(is_close) and follows and not low.hints.is_survey and not high.hints.is_survey


def _sums_up(column: Candidate, parts: list[Candidate]) -> bool:
    if len(parts) < 2 or column.known.sum() < FEWEST_TO_COMPARE:
        return False
    amounts = np.array([each.amounts[column.known] for each in parts])
    sums = np.nancumsum(amounts, axis=0)
    counts = np.cumsum(np.isfinite(amounts), axis=0)
    value = column.amounts[column.known]
    allowed = 1e-3 * np.abs(value) + np.cumsum([each.rounding[column.known] for each in parts], axis=0)
    allowed = np.minimum(allowed + column.rounding[column.known], 0.05 * np.abs(value))
    # Rows in which a lone part makes up the whole are no evidence.
    is_mixed = (counts > 1).sum(axis=1) >= FEWEST_TO_COMPARE
    wholes = (sums, sums / np.maximum(counts, 1))
    return any(((np.abs(whole - value) <= allowed).all(axis=1) & is_mixed).any() for whole in wholes)


def _judge_trio(table: Candidates, product: Candidate, factors: list[Candidate]) -> None:
    if catch := next((each for each in factors if each.role == CATCH), None):
        _judge_with_catch_as_factor(product, _others(catch, tuple(factors))[0], catch)
        return
    index, other = sorted(factors, key=lambda each: _likeness_to_index(table, each, product), reverse=True)
    is_clear = _likeness_to_index(table, index, product)[:-1] > _likeness_to_index(table, other, product)[:-1]
    if product.is_open and product.role == INDEX and not product.hints.is_rate:
        product.leave_out(f"{index.called} times {other.called}")
    reason = f"{product.called} over {index.called}"
    if other.is_open and other.role in (INDEX, IGNORED):
        is_needed = (effort := table.analysis.role(EFFORT)) and effort.required and not table.having(EFFORT)
        role = EFFORT if is_needed and product.role == CATCH else IGNORED
        (other.settle if is_clear and not is_needed else other.guess)(role, f"{reason}, as effort is")
    if is_clear and index.is_open and index.role == INDEX and product.role == CATCH:
        index.settle(INDEX, f"{product.called} over {other.called}, as a catch rate is")


def _judge_with_catch_as_factor(product: Candidate, factor: Candidate, catch: Candidate) -> None:
    """A catch times a price or a mean weight. An index over the catch would fit this too, so a named one stays."""
    for each, reason in ((product, f"{catch.called} times {factor.called}"), (factor, f"per unit of {catch.called}")):
        if each.is_open and each.role in (INDEX, IGNORED) and (each.hints.is_other_measure or not each.hints.is_survey):
            each.guess(IGNORED, reason)


def _likeness_to_index(table: Candidates, column: Candidate, product: Candidate) -> tuple[float, ...]:
    """By its words first. Failing those, effort rises and falls with the catch more than an index does."""
    hints = column.hints
    is_survey = table.analysis.is_survey(column.role)
    is_taken = is_survey and not (column.is_open and column.role == INDEX)
    is_named = hints.is_survey and not hints.is_other_measure
    return is_taken, hints.is_rate, is_named, is_survey, -likeness.correlation(column.logs, product.logs)
