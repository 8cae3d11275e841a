"""Takes in a second reading of a file without losing what was typed since the first."""

from dataclasses import replace

from engine.core.inputs import Inputs
from engine.editing import edits


def with_same_cells_reread(current: Inputs, first: Inputs, second: Inputs) -> Inputs | None:
    """`current` with only what differs between the readings. None if that is more than roles and settings."""
    if _cells(first) != _cells(second):
        return None
    positions = {column.name: position for position, column in enumerate(current.table.columns)}
    for before, after in zip(first.table.columns, second.table.columns, strict=True):
        if before == after:
            continue
        if before.name not in positions:
            return None
        current = edits.set_role(current, positions[before.name], after.role)
    dropped = first.settings.keys() - second.settings.keys()
    settings = {key: text for key, text in current.settings.items() if key not in dropped}
    settings |= {key: text for key, text in second.settings.items() if first.settings.get(key) != text}
    return replace(current, settings=settings, messages=second.messages, origin=second.origin)


def _cells(inputs: Inputs) -> list[object]:
    return [(column.name, column.cells) for column in inputs.table.columns]
