"""Reads a production model's sheet: r, k and the starting biomass, and which of them Solver was free to change."""

from functools import partial

import numpy as np

from engine.core.settings import as_typed
from engine.importing.solver.model_numbers import ModelNumbers, Single, agree
from engine.importing.solver.recognise import SheetForm, recognise_model
from engine.importing.solver.residuals import Errors


def read_biomass(numbers: ModelNumbers, errors: Errors | None) -> tuple[dict[str, float], list[str]]:
    """Puts the settings in the draft. Returns the sheet's own estimates."""

    def single(pattern: str) -> Single | None:
        return next(iter(numbers.labelled(pattern)), None)

    r, k = single(r"^rm?$|\b(intrinsic|growth) rate\b"), single(r"^k$|\bcarrying capacity\b")
    estimates = {name: each.value for name, each in (("r", r), ("k", k)) if each}
    if errors and len(errors.pairs) == 1 and (q := single(r"^q$|^q of\b|\bcatchability\b")):
        estimates[f"q.{errors.pairs[0].observed.name}"] = q.value
    if not (numbers.adjustable and r and k and numbers.draft.having("catch")):
        return estimates, []

    settings = numbers.draft.settings
    if r.position not in numbers.adjustable:
        settings["r"] = as_typed(r.value)
    share, first = single(r"^b ?[01o] k$"), single(r"^b ?(0|1|o|init|start)$|\b(initial|starting) biomass\b")
    if start := share or first:
        ratio = start.value if share else start.value / k.value
        is_capped = bool(agree(ratio, 1))
        is_free = start.position in numbers.adjustable
        settings["start_biomass"] = (
            ("at_most_k" if is_capped else "free") if is_free else "k" if is_capped else as_typed(ratio)
        )
    else:
        settings["start_biomass"] = "k"
    if _follows_fox(numbers, r.value, k.value):
        settings["shape"] = "fox"
    return estimates, []


def _follows_fox(numbers: ModelNumbers, r: float, k: float) -> bool:
    catch = numbers.of(numbers.draft.having("catch")[0])[:-1]
    columns = np.array([numbers.of(each) for each in numbers.fields])
    grown = columns[:, :-1] * (1 + r * np.log(k / columns[:, :-1])) - catch
    return bool(agree(grown[:, None], columns[:, 1:]).mean(axis=2).max() > 0.6)


read_solver_sheet = partial(recognise_model, SheetForm(read_biomass, may_use_likelihood=True))
