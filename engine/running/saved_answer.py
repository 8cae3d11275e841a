"""Sets a result beside the answer that its workbook saved, and says why they differ if they do."""

from dataclasses import replace

from engine.core.analysis import Analysis
from engine.core.inputs import Inputs, Origin, SavedAnswer
from engine.core.messages import InputError, Level, Message
from engine.core.result import Result
from engine.core.wording import figure
from engine.running.changes import changes
from engine.running.pinned_run import fit_of

AGREEMENT = 1e-4


def with_origin(analysis: Analysis, result: Result, inputs: Inputs, origin: Origin) -> Result:
    """Once the data have moved on, the workbook's answer is history, and what matters is that we could reproduce it."""
    edited = changes(analysis, Inputs(origin.table, origin.settings), inputs)
    if not edited or (origin.is_fresh and inputs.table == origin.table):
        return _compare(result, origin.saved, edited)
    try:
        ours = fit_of(analysis, origin.table, origin.settings).estimates["ssq"]
    except InputError:
        ours = None
    saved = origin.saved
    source, since = f"“{saved.sheet}” in {origin.file}", f"Changed since: {'; '.join(edited)}."
    if _agrees(ours, saved):
        text = f"These data came from {source}, whose saved answer we reproduced. {since}"
        message = Message("from_workbook", text, Level.NOTE)
    else:
        text = (
            f"These data came from {source}, whose saved answer we did not reproduce: its sum of squares was "
            f"{figure(saved.estimates['ssq'], 5)}, and ours {figure(ours, 5)}. {' '.join(saved.slips[:1])} {since}"
        )
        message = Message("differs_from_workbook", " ".join(text.split()))
    return replace(result, messages=(message, *result.messages))


def _agrees(ours: float | None, saved: SavedAnswer) -> bool:
    theirs = saved.estimates["ssq"]
    return ours is not None and abs(ours - theirs) <= AGREEMENT * abs(theirs)


def _compare(result: Result, saved: SavedAnswer, edited: list[str]) -> Result:
    """`edited` names whatever the user has changed since the import."""
    ours, theirs = result.estimates.get("ssq"), saved.estimates["ssq"]
    pairs = [
        f"{result.labels[name].short or name.replace('_', ' ')} {figure(value, 5)} there and "
        f"{figure(result.estimates[name], 5)} here"
        for name, value in saved.estimates.items()
        if name in result.estimates and "." not in name
    ]
    messages = [Message("formula_break", f"{slip} We use the column's formula.") for slip in saved.slips[:10]]
    if result.is_posterior:
        text = f"“{saved.sheet}” was fitted by least squares, so its answer need not be this one: {'; '.join(pairs)}."
        messages.insert(0, Message("workbook_by_least_squares", text, Level.NOTE))
    elif _agrees(ours, saved):
        text = f"This agrees with the answer saved in “{saved.sheet}”: {'; '.join(pairs)}."
        messages.insert(0, Message("agrees_with_workbook", text, Level.NOTE))
    else:
        text = (
            f"This differs from the answer saved in “{saved.sheet}”: {'; '.join(pairs)}. "
            f"{_reason(saved, edited, (ours or 0) < theirs)}"
        )
        messages.insert(0, Message("differs_from_workbook", text, affects=("ssq",)))
    return replace(result, workbook=saved, messages=(*messages, *result.messages))


def _reason(saved: SavedAnswer, edited: list[str], is_ours_lower: bool) -> str:
    if edited:
        return f"Changed since the import: {'; '.join(edited)}."
    if saved.slips:
        return "The likely cause is a broken formula in the sheet, named in the next warning."
    if saved.doubts:
        return " ".join(saved.doubts)
    if is_ours_lower:
        return (
            "Ours fits better. Solver may have stopped short, met one of its limits, "
            "or not been run since the data changed."
        )
    return (
        "The sheet fits better, so it may leave out a value or use other equations. "
        "Compare it with an export's Model sheet."
    )
