"""Sets a result beside the answer that its workbook saved, and says why they differ if they do."""

from dataclasses import replace

from engine.core.inputs import SavedAnswer
from engine.core.messages import Level, Message
from engine.core.result import Result
from engine.core.wording import figure

AGREEMENT = 1e-4


def compare(result: Result, saved: SavedAnswer, edited: list[str]) -> Result:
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
    elif ours is not None and abs(ours - theirs) <= AGREEMENT * abs(theirs):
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
