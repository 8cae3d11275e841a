"""How a file keeps earlier runs, and the Solver sheet that it came from: each as further inputs, under a suffix."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.core.cells import parse_number
from engine.core.inputs import Inputs, Origin, SavedAnswer
from engine.core.settings import as_typed

# Settings that start so describe the run, and are none of its analysis's.
ABOUT = "about."
_LATEST, _ORIGIN = " pinned", " origin"
_ESTIMATE = f"{ABOUT}saved."
_UNNAMED = "Pinned"


def by_suffix(inputs: Inputs) -> dict[str, Inputs]:
    """The inputs themselves come first, with none."""
    found = {"": inputs}
    for number, run in enumerate(inputs.pinned, 1):
        suffix = _LATEST if number == len(inputs.pinned) else f" run {number}"
        found[suffix] = replace(run, settings={**run.settings, f"{ABOUT}name": run.name})
    if origin := inputs.origin:
        saved = origin.saved
        about = {"file": origin.file, "sheet": saved.sheet, "objective": saved.objective}
        about |= {f"saved.{name}": value for name, value in saved.estimates.items()}
        about |= {f"slip.{number}": text for number, text in enumerate(saved.slips)}
        about |= {f"doubt.{number}": text for number, text in enumerate(saved.doubts)}
        described = {ABOUT + name: as_typed(value) for name, value in about.items()}
        found[_ORIGIN] = Inputs(origin.table, {**origin.settings, **described})
    return found


def suffixes(analysis: str, stored: Iterable[str]) -> list[str]:
    """Those that a file may hold, oldest run first. `stored` names whatever it has settings for."""
    numbers = [int(found[1]) for name in stored if (found := re.fullmatch(rf"{analysis} run (\d+)", name))]
    has_origin = analysis + _ORIGIN in stored
    return ["", *(f" run {number}" for number in sorted(numbers)), _LATEST, *[_ORIGIN] * has_origin]


def gathered(read: Mapping[str, Inputs]) -> Inputs:
    """The reverse of `by_suffix`."""
    runs = [
        Inputs(run.table, _own(run), name=run.settings.get(f"{ABOUT}name") or _UNNAMED)
        for suffix, run in read.items()
        if suffix not in ("", _ORIGIN)
    ]
    return replace(read[""], pinned=tuple(runs), origin=_origin(read[_ORIGIN]) if _ORIGIN in read else None)


def _own(run: Inputs) -> dict[str, str]:
    return {name: text for name, text in run.settings.items() if not name.startswith(ABOUT)}


def _origin(run: Inputs) -> Origin | None:
    """None if its rows have been spoilt in Excel."""

    def listed(kind: str) -> tuple[str, ...]:
        return tuple(text for name, text in run.settings.items() if name.startswith(f"{ABOUT}{kind}."))

    numbers = {name: value for name, text in run.settings.items() if (value := parse_number(text)) is not None}
    estimates = {name.removeprefix(_ESTIMATE): value for name, value in numbers.items() if name.startswith(_ESTIMATE)}
    if "ssq" not in estimates or f"{ABOUT}objective" not in numbers:
        return None
    sheet, objective = run.settings.get(f"{ABOUT}sheet", ""), numbers[f"{ABOUT}objective"]
    saved = SavedAnswer(sheet, objective, estimates, listed("slip"), listed("doubt"))
    return Origin(saved, run.table, _own(run), run.settings.get(f"{ABOUT}file", ""), is_fresh=False)
