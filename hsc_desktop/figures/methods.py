"""The method of each assessment in words, as it was run, for the report."""

from engine.core.result import Result
from engine.core.wording import counted, percent


def _fitting(result: Result) -> list[str]:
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


def biomass(result: Result) -> list[str]:
    settings, years = result.settings, list(result.series["biomass"])
    is_fox = settings["shape"] == "fox"
    starts = {"at_most_k": "was estimated, at no more than k", "k": "was set to k", "free": "was estimated freely"}
    model = (
        f"A {'Fox' if is_fox else 'Schaefer'} biomass dynamic model was fitted for {years[0]} "
        f"to {years[-1]}, following Gibson and "
        "Olszewski (2013). Each year the biomass B grows by "
        f"{'r B ln(k/B)' if is_fox else 'r B (1 − B/k)'} and loses the catch, "
        f"and each index is proportional to B at the start of the year. The growth rate r was "
        f"{'estimated' if settings['r'] == 'estimate' else 'fixed at ' + str(settings['r'])}, and the first biomass "
        f"{starts.get(str(settings['start_biomass']), 'was set to ' + str(settings['start_biomass']) + ' of k')}."
    )
    status = (
        "Fishing mortality is F = −ln(1 − catch/B). "
        f"Bmsy is {'k/e' if is_fox else 'k/2'}, and Fmsy is {'−ln(1 − r)' if is_fox else '−ln(1 − r/2)'}. "
        "The stock is overfished under half of Bmsy, and there is overfishing above Fmsy."
    )
    if "projection" in result.series:
        status += (
            " Projections carry the last biomass forward with no process error. "
            "The chance of collapse is that of the stock being emptied, or dwindling without end, if a scenario "
            "is kept up."
        )
    return [model, *_fitting(result), status]


def catch_survey(result: Result) -> list[str]:
    settings, years = result.settings, list(result.series["adults"])
    timing = (
        "every stage is counted in one survey"
        if settings["timing"] == "same_survey"
        else "recruits are counted in spring, the catch follows, and adults are counted in fall"
    )
    model = (
        "A catch-survey model of Collie and Sissenwine's type, "
        f"with {'three' if 'prerecruits' in result.series else 'two'} stages, was fitted for "
        f"{years[0]} to {years[-1]}. "
        f"Adults are last year's adults and recruits, less the catch and natural deaths; {timing}. "
        f"Natural mortality was fixed at {settings['m']:g} a year, "
        f"and recruits were taken to be {settings['selectivity']:g} times as catchable as adults. "
        "The data cannot estimate that selectivity, and the stock's size depends on it."
    )
    return [model, *_fitting(result)]


def delury(result: Result) -> list[str]:
    settings, years = result.settings, list(result.series["catch"])
    recruitment = (
        "Recruitment is the same every year."
        if settings["recruitment"] == "constant"
        else "Each year has its own recruitment, and its process error is the logarithm of that over the mean."
    )
    model = (
        f"A modified DeLury model was fitted for {years[0]} to {years[-1]}, "
        "in the form that the Atlantic States Marine "
        "Fisheries Commission's 2006 review gives. Recruits arrive steadily through each year, and total mortality is "
        f"M, fixed at {settings['m']:g}, plus q times the effort. {recruitment} The catch is q times effort times the "
        "year's mean abundance, and is fitted as an index is. Each index is proportional to that mean."
    )
    return [model, *_fitting(result)]


def mark_recapture(result: Result) -> list[str]:
    paragraphs = [
        "Abundance was estimated by maximum likelihood for a closed population, following Smith, "
        "Millard and Eyler (2006). "
        "The chance of capture was modelled as constant, as varying by occasion and, with several releases, "
        "as differing "
        "for the last of them. The model with the lowest AIC gives the estimate, "
        f"with a {percent(result.confidence)} profile interval.",
        "The Chapman, Schnabel and Schumacher-Eschmeyer estimates are given for comparison. All assume that no animal "
        "arrived, left, died or lost its mark, and that marked and unmarked animals were equally catchable.",
    ]
    if rate := result.estimates.get("relocation_rate"):
        paragraphs.append(f"The marks at large were multiplied by a relocation rate of {rate:.3g}.")
    if "total" in result.estimates:
        paragraphs.append(
            "Females, eggs and harvest rates follow from the male estimate and fixed ratios, "
            "so their intervals carry only its error."
        )
    return paragraphs
