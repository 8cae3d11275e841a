"""The columns of a standardising model: one for each year, and those of each covariate that can be told from year."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.analyses.surveys.records import Covariate, Records
from engine.core.arrays import Flags, Floats, Ints
from engine.core.messages import Level, Message, refusal
from engine.core.wording import percent, quoted

_MOST_COLUMNS = 1500
# Of a column's sum of squares, left once the columns before it are taken out.
_NOTHING_NEW = 1e-8
_MOSTLY_YEAR = 0.9


class Term(NamedTuple):
    """`columns` are its places in the design, and `kept` which of the covariate's possible columns those are."""

    covariate: Covariate
    columns: Ints
    kept: Ints


@dataclass(frozen=True)
class Design:
    """The first columns of the sparse `matrix` are those of `years`."""

    years: Ints
    matrix: Any
    terms: list[Term]
    messages: list[Message]


def columns_at(covariate: Covariate, values: Floats) -> Any:
    """Numbers are centred and scaled, so that no unit of measurement can upset the fit."""
    from scipy import sparse  # Slow to import, and not needed to show the window.

    if covariate.levels:
        return _indicators(values.astype(np.intp), len(covariate.levels))
    scaled = (values - covariate.values.mean()) / (covariate.values.std() if np.ptp(covariate.values) else np.inf)
    return sparse.csc_array(scaled[:, None] ** np.arange(1, 2 + covariate.is_curved))


def _indicators(codes: Ints, count: int) -> Any:
    from scipy import sparse

    return sparse.csc_array((np.ones(len(codes)), (np.arange(len(codes)), codes)), shape=(len(codes), count))


def build(records: Records) -> Design:
    from scipy import sparse

    years, steps = np.unique(records.years, return_inverse=True)
    for each in (each for each in records.covariates if len(each.levels) > _MOST_COLUMNS):
        text = (
            f"{quoted(each.name)} has {len(each.levels):,} levels, and the limit is {_MOST_COLUMNS:,}. Switch it off."
        )
        raise refusal(text, setting=f"form.{each.name}")
    parts = [_indicators(steps, len(years)), *(columns_at(each, each.values) for each in records.covariates)]
    everything = sparse.hstack([*parts, np.ones((len(steps), 1))], format="csc")
    products, ends = (everything.T @ everything).toarray(), np.cumsum([part.shape[1] for part in parts])
    of_years, constant, chosen = np.arange(len(years)), np.array([ends[-1]]), np.zeros(0, dtype=np.intp)
    terms, messages = [], []
    # Categories first: a station explains its own depth, where depth would explain only a part of the station.
    for number, covariate in sorted(enumerate(records.covariates), key=lambda each: -len(each[1].levels)):
        own, setting = np.arange(ends[number], ends[number + 1]), f"form.{covariate.name}"
        kept = np.flatnonzero(_adds(products, np.append(constant, chosen), own))
        if not len(kept):
            why = "the other covariates already fix it" if np.ptp(covariate.values) else "it never varies"
            messages.append(
                Message("covariate_redundant", f"{covariate.name} is not used: {why}.", Level.NOTE, setting=setting)
            )
        elif not _adds(products, np.append(of_years, chosen), own[kept]).all():
            text = (
                f"{covariate.name} cannot be told apart from year, and is not used: no year lets its effect be "
                "separated from a change in the stock. If it affects the catch, that effect is still in the index."
            )
            messages.append(Message("confounded_with_year", text, setting=setting))
        else:
            terms.append(Term(covariate, len(years) + len(chosen) + np.arange(len(kept)), kept))
            chosen = np.append(chosen, own[kept])
            messages += _mostly_year(covariate, steps)
    return Design(years, everything[:, np.append(of_years, chosen)].tocsr(), terms, messages)


def _adds(products: Floats, given: Ints, candidates: Ints) -> Flags:
    """Which candidates, taken in order, are more than a mixture of the given columns and of those before them."""
    crossed = products[np.ix_(given, candidates)]
    left = products[np.ix_(candidates, candidates)] - crossed.T @ np.linalg.solve(
        products[np.ix_(given, given)], crossed
    )
    adds, factor = np.zeros(len(candidates), dtype=bool), np.zeros_like(left)
    for i, column in enumerate(candidates):
        remainder = left[i] - factor[:i, i] @ factor[:i]
        if remainder[i] > _NOTHING_NEW * products[column, column] > 0:
            adds[i], factor[i] = True, remainder / np.sqrt(remainder[i])
    return adds


def _mostly_year(covariate: Covariate, steps: Ints) -> list[Message]:
    if covariate.levels:
        return []
    means = np.bincount(steps, covariate.values) / np.bincount(steps)
    if (share := float(means[steps].var() / covariate.values.var())) < _MOSTLY_YEAR:
        return []
    text = (
        f"{percent(share)} of the variation in {covariate.name} is between years, "
        "so its effect and the index are both uncertain."
    )
    return [Message("nearly_confounded", text, setting=f"form.{covariate.name}")]
