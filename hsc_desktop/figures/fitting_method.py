"""How a stock model was fitted, in words, for the report."""

from engine.core.result import Result
from engine.core.wording import counted, percent


def fitting_method(result: Result) -> list[str]:
    settings, weight = result.settings, result.estimates["process_weight"]
    text = (
        "The fit minimises the weighted sum of squared differences between the "
        "logarithms of observed and fitted indices"
    )
    if weight is None:
        text += ". There is no process error: the stock follows its dynamics exactly."
    else:
        how = (
            "tuned to make process error about 15% of that sum where it can"
            if settings["process_weight"] == "auto"
            else "set beforehand"
        )
        text += (
            f", plus {weight:g} times the squared process errors, "
            f"which let the stock depart from its dynamics. That weight was {how}; "
            f"the share is {percent(result.estimates['process_share'] or 0)}."
        )
    text += (
        f" {settings['add_constant']:g} was added to observed and fitted indices."
        if settings["add_constant"]
        else " Zeros in an index are left out."
    )
    if not result.intervals:
        return [text]
    what = "each index's residuals" + (
        " and the process errors" if weight and settings["bootstrap_method"] == "full" else ""
    )
    intervals = (
        "Intervals are percentiles of "
        f"{counted(int(str(settings['bootstrap'])), 'bootstrap replicate')}, made by resampling {what} and refitting."
    )
    if isinstance(prior := settings.get("r_interval"), tuple):
        intervals += f" Each replicate drew r from a lognormal prior with 95% limits of {prior[0]:g} and {prior[1]:g}."
    return [
        text,
        f"{intervals} They leave out doubt about the catches, the fixed settings and the model itself, "
        "and so run narrow.",
    ]
