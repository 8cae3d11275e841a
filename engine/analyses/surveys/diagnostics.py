"""What a standardising model says of each covariate, and its residuals in summary: there may be 100,000 of them."""

from dataclasses import replace

import numpy as np

from engine.analyses.surveys.design import Design, Term, columns_at
from engine.analyses.surveys.negative_binomial import CountFit, quantile_residuals
from engine.analyses.surveys.records import Records
from engine.analyses.surveys.stage_findings import StageFindings
from engine.core.arrays import Floats, Ints
from engine.core.messages import Message, Place
from engine.core.result import Z_95, Label
from engine.core.wording import listed

_QUANTILES, _CURVE_POINTS, _BINS = 199, 25, 10
_SIDES = (("", 0), ("_low", -1), ("_high", 1))
# Of a mean residual, in standard deviations of one. A smaller bend would not move the index.
_NOTABLE_BEND = 0.1


def add_effects(out: StageFindings, design: Design, fit: CountFit) -> None:
    """Each as a multiple of the catch at the covariate's average. Curves are numbered in the order of `effect_p`."""
    from scipy.special import chdtrc  # Slow to import, and not needed to show the window.

    tests = {}
    for number, term in enumerate(design.terms, 1):
        covariate = term.covariate
        beta, covariance = fit.coefficients[term.columns], fit.covariance[np.ix_(term.columns, term.columns)]
        tests[covariate.name] = chdtrc(len(beta), beta @ np.linalg.solve(covariance, beta))
        keys, values = _points(term)
        average = np.asarray(design.matrix[:, term.columns].mean(axis=0)).ravel()
        rows = columns_at(covariate, values).toarray()[:, term.kept] - average
        errors = np.sqrt(np.maximum(((rows @ covariance) * rows).sum(axis=1), 0))
        for suffix, side in _SIDES:
            label = Label(covariate.name, "category" * bool(covariate.levels), across="")
            out.add_series(
                f"effect{number}{suffix}", label, keys, np.exp(np.minimum(rows @ beta + side * Z_95 * errors, 50))
            )
        if not covariate.levels and not covariate.is_curved:
            per_unit = (beta[0] + Z_95 * np.sqrt(covariance[0, 0]) * np.array([0, -1, 1])) / covariate.values.std()
            out.add(f"coefficient.{covariate.name}", Label(f"ln catch per unit of {covariate.name}"), tuple(per_unit))
    if tests:
        out.add_series(
            "effect_p", Label("P of no effect (Wald)", is_p_value=True, across="Covariate"), tests, tests.values()
        )


def _points(term: Term) -> tuple[list[str], Floats]:
    covariate = term.covariate
    if covariate.levels:
        codes = np.unique(covariate.values)
        return [covariate.levels[int(code)] for code in codes], codes
    values = np.linspace(covariate.values.min(), covariate.values.max(), _CURVE_POINTS)
    return [f"{value:.12g}" for value in values], values


def add_residuals(out: StageFindings, records: Records, design: Design, fit: CountFit, seed: int) -> None:
    from scipy.special import ndtri

    residuals = quantile_residuals(records.counts, fit, seed)
    _doubt_extremes(out, records, fit)
    count = min(_QUANTILES, len(residuals))
    shares = (np.arange(count) + 0.5) / count
    label = Label("Residual", across="")
    quantiles = np.quantile(residuals, shares, method="hazen")
    out.add_series("residual_quantiles", label, (f"{at:.4f}" for at in ndtri(shares)), quantiles)
    by_year = np.array([np.quantile(residuals[records.years == year], [0.5, 0.25, 0.75]) for year in design.years])
    for (suffix, _), words, values in zip(
        _SIDES, ("Median", "Lower quartile", "Upper quartile"), by_year.T, strict=True
    ):
        out.add_series(f"residual{suffix}", Label(f"{words} residual", digits=2), design.years, values)
    keys, means, _ = _binned(fit.means, residuals)
    out.add_series("residual_by_fitted", label, keys, means)
    for number, term in enumerate(design.terms, 1):
        if not term.covariate.levels:
            keys, means, sizes = _binned(term.covariate.values, residuals)
            out.add_series(f"residual_by_effect{number}", replace(label, short=term.covariate.name), keys, means)
            if _is_bent(means, sizes):
                cure = "Try it as a category of ranges." if term.covariate.is_curved else "Try its effect as a curve."
                text = f"The residuals still follow {term.covariate.name}. {cure}"
                out.tell(Message("effect_misfit", text, setting=f"form.{term.covariate.name}"))


def _doubt_extremes(out: StageFindings, records: Records, fit: CountFit) -> None:
    """Counts that not one survey in a hundred would hold. One such can multiply its year's index."""
    from scipy.special import betainc

    chance = betainc(np.maximum(records.counts, 1), fit.theta, fit.means / (fit.theta + fit.means))
    is_extreme = (records.counts > 0) & (chance * len(chance) < 0.01)
    # A wild count inflates the dispersion and its own fitted value, and so can hide from that test.
    is_extreme |= records.counts > 10 * max(
        np.quantile(records.counts, 0.99, method="lower"), 1
    ) * records.effort / np.median(records.effort)
    if len(found := np.flatnonzero(is_extreme)[:50]):
        named = listed(f"{records.counts[at]:,.0f} in {records.years[at]}" for at in found[:5])
        text = (
            "Far above what the other records lead one to expect, and so with great sway over the index: "
            f"{named}. Check."
        )
        out.tell(
            Message("extreme_count", text, cells=tuple(Place(int(row), records.column) for row in records.rows[found]))
        )


def _binned(values: Floats, residuals: Floats) -> tuple[list[str], Floats, Ints]:
    """The mean residual in each tenth of the records."""
    edges = np.unique(np.quantile(values, np.linspace(0, 1, _BINS + 1)[1:-1]))
    _, bins, sizes = np.unique(np.searchsorted(edges, values), return_inverse=True, return_counts=True)
    return [f"{at:.17g}" for at in np.bincount(bins, values) / sizes], np.bincount(bins, residuals) / sizes, sizes


def _is_bent(means: Floats, sizes: Ints) -> bool:
    from scipy.special import chdtrc

    is_beyond_chance = len(means) > 2 and chdtrc(len(means) - 2, sizes @ means**2) < 0.001
    return bool(is_beyond_chance and np.abs(means).max() > _NOTABLE_BEND)
