"""Reads a model sheet's structure into its draft: which columns are data, the settings, and the saved answer."""

import numpy as np

from engine.analyses.biomass.solver_reader import read_biomass
from engine.analyses.catch_survey.columns import YEAR_WEIGHT
from engine.analyses.catch_survey.model import ADULTS, PRERECRUITS, RECRUITS
from engine.analyses.catch_survey.solver_reader import read_catch_survey
from engine.core import cells, headings
from engine.core.analysis import Analysis
from engine.core.inputs import SavedAnswer
from engine.core.messages import Message
from engine.core.settings import as_typed
from engine.core.table import IGNORED, INDEX
from engine.core.wording import quoted, year_spans
from engine.importing.draft import Draft
from engine.importing.solver.model_numbers import ModelNumbers, agree
from engine.importing.solver.residuals import Errors, read_errors
from engine.importing.solver.slips import find_slips

_READERS = {"bdm": read_biomass, "csm": read_catch_survey}
_SURVEYS = (INDEX, PRERECRUITS, RECRUITS, ADULTS)
_MOST_ROWS = 1100
_NOT_REBUILT = (
    "We could not rebuild the sheet's objective from its residuals, so we may have misread its weights. Check them."
)


def recognise_model(draft: Draft, analysis: Analysis) -> None:
    if analysis.name not in _READERS or len(draft.block.rows) > _MOST_ROWS:
        return
    with np.errstate(all="ignore"):
        numbers = ModelNumbers(draft)
        errors = read_errors(numbers, [each for each in numbers.fields if each.role in _SURVEYS])
        has_catch = bool(draft.having("catch"))
        if errors is None and not (numbers.objective_at and has_catch and _looks_like_a_model(numbers)):
            return
        draft.is_model = bool(numbers.objective_at or (errors and errors.is_objective))
        if not draft.is_model:
            # Someone's own fitted columns beside their data, with no saved fit to follow.
            _keep_only_data(numbers, errors)
            return
        estimates, doubts = _READERS[analysis.name](numbers, errors)
        _keep_only_data(numbers, errors)
        if errors:
            _take_errors(numbers, errors, analysis)
        slips = find_slips(numbers)
        _drop_projections(numbers)
    if (objective := numbers.objective) is None:
        held = cells.to_text(numbers.sheet.cells.get(numbers.objective_at or (0, 0))) or "nothing"
        text = f"The sheet's objective holds {quoted(held)}, so it has no saved answer to compare with ours."
        draft.messages.append(Message("no_saved_answer", text))
        return
    ssq, doubts = objective, [] if slips else doubts
    if errors and not errors.is_objective:
        # A likelihood cannot be compared with a sum of squares, but its residuals can.
        if analysis.name == "bdm" and not 0.5 < objective / max(errors.ssq, 1e-300) < 2:
            ssq = errors.ssq
        else:
            doubts += _years_not_summed(numbers, errors) or [_NOT_REBUILT]
    draft.saved = SavedAnswer(numbers.sheet.title, objective, {"ssq": ssq, **estimates}, tuple(slips), tuple(doubts))


def _looks_like_a_model(numbers: ModelNumbers) -> bool:
    """A Solver sheet may hold other tables too, such as a history of answers."""
    return any(
        numbers.adjusts(each) or headings.is_workings(each.name) or numbers.is_worked_out(each)
        for each in numbers.fields
    )


def _keep_only_data(numbers: ModelNumbers, errors: Errors | None) -> None:
    draft = numbers.draft
    fitted = {pair.observed.position for pair in errors.pairs} if errors else set()
    fitted_roles = {each.role for each in draft.fields if each.position in fitted}
    workings = [each.position for each in draft.fields if numbers.adjusts(each) or headings.is_workings(each.name)]
    model_columns = {
        each.position for pair in (errors.pairs if errors else ()) for each in (pair.fitted, pair.residual)
    }
    seen: set[str] = set()
    for each in sorted(draft.fields, key=lambda each: each.position not in fitted):
        if each.position in fitted:
            is_data = True
        elif each.position in model_columns or numbers.adjusts(each):
            is_data = False
        elif each.role in _SURVEYS and each.role != INDEX and errors and draft.is_model:
            is_data = not numbers.is_worked_out(each) and each.role not in seen | fitted_roles and len(fitted) < 2
        elif each.role == INDEX:
            # Of a Solver sheet's columns, only those that it fits are indices. Failing that, those ahead of its model.
            is_ahead = each.position < min(workings, default=each.position + 1) and "biomass" not in each.name.lower()
            is_data = is_ahead and not (errors and draft.is_model)
        else:
            is_data = each.role != IGNORED and each.role not in seen | fitted_roles
        if is_data:
            seen.add(each.role)
        elif each.role != IGNORED or not each.has_heading or each.position > min(workings, default=each.position):
            is_typed = each.has_heading and each.role in _SURVEYS and each.position < min(workings, default=0)
            each.ignore("not fitted by the sheet's model" if is_typed else headings.WORKINGS)


def _take_errors(numbers: ModelNumbers, errors: Errors, analysis: Analysis) -> None:
    draft = numbers.draft
    draft.settings["process_weight"] = as_typed(errors.process.weight) if errors.process else "none"
    if errors.constant:
        draft.settings["add_constant"] = as_typed(errors.constant)
    # Adults have no weight of their own: the others' are measured against it.
    base = next((pair.weight for pair in errors.pairs if pair.observed.role == ADULTS and pair.weight), 1.0)
    for pair in errors.pairs:
        observed = pair.observed
        if not pair.weight:
            observed.ignore("not fitted by the sheet's model")
            continue
        if pair.weight != base:
            name = f"weight.{observed.name}" if observed.role == INDEX else f"{observed.role.removesuffix('s')}_weight"
            draft.settings[name] = as_typed(pair.weight / base)
        # A value whose residual was deleted has been set aside. One whose residual is an error has not.
        if omitted := np.array(numbers.years)[numbers.blanks(pair.residual) & (numbers.of(observed) > 0)].tolist():
            draft.settings[f"omit.{observed.name}"] = as_typed(omitted)
    if base != 1:
        errors.year_weights = base * (
            np.ones(len(numbers.years)) if errors.year_weights is None else errors.year_weights
        )
    if errors.year_weights is None or not analysis.role(YEAR_WEIGHT.name):
        return
    for rival in draft.having(YEAR_WEIGHT.name):
        rival.ignore(headings.WORKINGS)
    column = errors.weight_column or draft.add_field("Weight", YEAR_WEIGHT.name)
    if not column.chosen:
        column.role, column.name = (
            YEAR_WEIGHT.name,
            column.name if YEAR_WEIGHT.name in column.name.lower() else "Year's weight",
        )
        weights = dict(zip(numbers.order.tolist(), errors.year_weights.tolist(), strict=True))
        column.values = tuple(weights[row] for row in range(len(weights)))


def _drop_projections(numbers: ModelNumbers) -> None:
    """Model sheets often run on into the future, and their projected catches must not pass for real ones."""
    draft, formulas = numbers.draft, numbers.sheet.formulas
    surveys = [np.isfinite(numbers.of(each)) for each in draft.fields if each.role in _SURVEYS]
    if not np.any(surveys) or not (catches := draft.having("catch")):
        return
    later = range(int(np.flatnonzero(np.any(surveys, axis=0))[-1]) + 1, len(numbers.years))
    caught = [step for step in later if np.isfinite(numbers.of(catches[0])[step])]
    # Where formulas can be read, a typed catch is a real one.
    projected = [step for step in caught if formulas is None or numbers.position(catches[0], step) in formulas]
    if projected:
        years = year_spans(numbers.years[projected[0] :])
        text = f"Left out {years}: the sheet's catches there come after its last index, and look like projections."
        draft.messages.append(Message("left_out", text))
        draft.keep_rows(sorted(numbers.order[: projected[0]].tolist()))


def _years_not_summed(numbers: ModelNumbers, errors: Errors) -> list[str]:
    """A sum's range is easily left short when a year is added."""
    weights = 1 if errors.year_weights is None else errors.year_weights
    by_year = np.nansum([pair.weight * pair.squares for pair in errors.pairs], axis=0) * weights
    for years, totals in ((numbers.years, by_year), (numbers.years[::-1], by_year[::-1])):
        for count in np.flatnonzero(agree(np.cumsum(totals), errors.ssq - (numbers.objective or 0)))[:1]:
            return [f"The sheet's objective leaves out {year_spans(years[: count + 1])}; ours counts every year."]
    return []
