"""The plain way to bootstrap each model: SciPy's least_squares, warm-started, one replicate at a time."""

import numpy as np
from scipy.optimize import least_squares


def _indices(result):
    """For each index: the steps of its years, its fitted logs, and its residuals."""
    first = min(result.series.get("biomass") if result.analysis == "bdm" else result.series["adults"])
    names = [name.removeprefix("residual.") for name in result.series if name.startswith("residual.")]
    return [
        (
            np.array(list(result.series[f"residual.{name}"])) - first,
            np.log(list(result.series[f"fitted.{name}"].values())),
            np.array(list(result.series[f"residual.{name}"].values())),
        )
        for name in names
    ]


def _replicates(result, count, residuals, start, draw_r=False):
    random, indices = np.random.default_rng(1), _indices(result)
    process = np.array(list(result.series.get("process_error", {}).values()))
    minima = []
    for _ in range(count):
        observed = [
            (steps, fitted + random.choice(errors - errors.mean(), len(errors))) for steps, fitted, errors in indices
        ]
        target = process - random.choice(process - process.mean(), len(process)) if len(process) else process
        rate = np.exp(random.normal(np.log(0.13 * 0.36) / 2, np.log(0.36 / 0.13) / 3.92)) if draw_r else None
        with np.errstate(all="ignore"):
            minima.append(2 * least_squares(residuals, start, args=(observed, target, rate)).cost)
    return minima


def _index_residuals(log_biomass, observed):
    gaps = [values - log_biomass[steps] for steps, values in observed]
    return [gap - gap.mean() for gap in gaps]


def biomass_with_process_error(result, count):
    catch, root = np.array(list(result.series["catch"].values())), np.sqrt(result.estimates["process_weight"])

    def residuals(logs, observed, target, r):
        biomass = np.exp(logs)
        forecast = np.maximum(biomass[:-1] * (1 + r * (1 - biomass[:-1] / biomass[0])) - catch, 1e-6)
        return np.concatenate([*_index_residuals(logs, observed), root * (logs[1:] - np.log(forecast) - target)])

    return _replicates(result, count, residuals, np.log(list(result.series["biomass"].values())), draw_r=True)


def biomass_exact(result, count):
    catch, is_free = list(result.series["catch"].values()), result.settings["start_biomass"] == "free"

    def residuals(logs, observed, *_):
        r, k, first = np.exp(logs[[0, 1, -1]])
        biomass = [first]
        for taken in catch:
            biomass.append(max(biomass[-1] * (1 + r * (1 - biomass[-1] / k)) - taken, 1e-6))
        return np.concatenate(_index_residuals(np.log(biomass), observed))

    return _replicates(
        result, count, residuals, np.log([result.estimates[name] for name in ("r", "k", "b_first")[: 2 + is_free]])
    )


def catch_survey_spring_fall(result, count):
    catch, root = np.array(list(result.series["catch"].values())), np.sqrt(result.estimates["process_weight"])
    half, selectivity, years = np.exp(-result.settings["m"] / 2), result.settings["selectivity"], len(catch)

    def residuals(logs, observed, target, _):
        adults, recruits, q = logs[:years], logs[years:-1], logs[-1]
        (spring, recruit_index), (fall, adult_index) = observed
        forecast = np.maximum((np.exp(adults[:-1]) * half + np.exp(recruits) - catch[1:]) * half, 1e-6)
        fits = (recruit_index - q - np.log(selectivity) - recruits[spring - 1], adult_index - q - adults[fall])
        return np.concatenate([*fits, root * (adults[1:] - np.log(forecast) - target)])

    start = np.log([*result.series["adults"].values(), *result.series["recruits"].values(), result.estimates["q"]])
    return _replicates(result, count, residuals, start)
