"""Reads capture histories, with their groups and covariates, for the open models."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from engine import cells
from engine.analysis import Role
from engine.fitting.model import Flags, Floats, Ints
from engine.messages import InputError, Level, Message, Place, refusal
from engine.settings import Values
from engine.survival.histories import COUNT, HISTORY, MOST_LISTED, HistoryReader
from engine.table import Table
from engine.wording import counted, listed, quoted

ROLES = (
    HISTORY,
    replace(COUNT, heading=COUNT.heading + r"|^(males?|females?)$", many=True),
    Role("group", "Group", r"\b(group|sex|colony|cohort)\b"),
    Role(
        "covariate", "Covariate", r"\b(covariate|cov|mass|weight|length|wing|tarsus|bill|size|condition)\b", many=True
    ),
    Role("number", "Count or covariate", r"^number \d+$", many=True),
)
NOT_SEEN, NOT_SAMPLED = "0", "."
_MOST_STATES, _MOST_GROUPS, _MOST_OCCASIONS = 10, 30, 100
# Excel keeps this many digits of a number, and zeroes the rest.
_EXCEL_DIGITS = 15


@dataclass(frozen=True)
class Study:
    """A row for each history and group. A code is 0 if unseen, then one for each state, then one for "no telling"."""

    codes: Ints
    animals: Floats
    group: Ints
    covariates: dict[str, Floats]
    states: list[str]
    groups: list[str]
    releases: float
    messages: list[Message]

    @property
    def occasions(self) -> int:
        return int(self.codes.shape[1])

    @property
    def is_seen(self) -> Flags:
        return (self.codes > 0) & (self.codes <= len(self.states))


def read_study(table: Table, settings: Values) -> Study:
    reader = HistoryReader(table, ROLES)
    texts = _histories(reader)
    count_columns, covariate_columns = _split_numbers(reader, settings["groups"])
    counts = np.array(
        [[reader.count(row, at, bool(count_columns[1:])) for at in count_columns] or [1] for row in reader.rows]
    )
    labels = _group_labels(reader)
    reader.stop_on_problems()
    states = sorted({symbol for text in texts for symbol in text} - {NOT_SEEN, NOT_SAMPLED})
    symbols = {symbol: code for code, symbol in enumerate([NOT_SEEN, *states, NOT_SAMPLED])}
    codes = np.array([[symbols[symbol] for symbol in text] for text in texts], dtype=np.intp)
    is_caught = np.array([not set(text).isdisjoint(states) for text in texts])
    if never := [
        row for row, caught, each in zip(reader.rows, is_caught, counts, strict=True) if each.any() and not caught
    ]:
        places = tuple(Place(row, reader.column) for row in never[:MOST_LISTED])
        reader.messages.append(
            Message("never_caught", f"Left out, as having no capture: {counted(len(never), 'row')}.", cells=places)
        )
    rows, columns = np.nonzero(counts * is_caught[:, None])
    names = [table.columns[at].name.replace("Number", "Group") for at in count_columns] if count_columns[1:] else [""]
    groups, group = np.unique(
        [f"{labels[row]} {names[at]}".strip() for row, at in zip(rows, columns, strict=True)], return_inverse=True
    )
    covariates = {table.columns[at].name: _covariate(reader, at)[rows] for at in covariate_columns}
    study = Study(
        codes[rows], counts[rows, columns].astype(float), group, covariates, states, groups.tolist(), 0, reader.messages
    )
    _check_size(study)
    return _with_losses(study)


def _histories(reader: HistoryReader) -> list[str]:
    held = [reader.table.cell(Place(row, reader.column)) for row in reader.rows]
    texts = [cells.to_text(cell).removeprefix("'").replace(" ", "").upper() for cell in held]
    for row, cell, text in zip(reader.rows, held, texts, strict=True):
        if re.search(r"E[+-]\d+$", text) or (isinstance(cell, float) and (len(text) > _EXCEL_DIGITS or "." in text)):
            reader.refuse_history(
                row,
                "was taken by Excel for a number, and has lost digits. Format the column as text, and enter it again.",
            )
        elif "," in text:
            reader.refuse_history(row, "has commas. If they part the years of a stopover study, use the Stopover page.")
        elif not re.fullmatch(r"[0-9A-Z.]+", text):
            reader.refuse_history(
                row,
                "cannot be read. For each occasion write 0 if unseen, 1 or a state's letter if seen, "
                "or a point if not sampled.",
            )
    reader.stop_on_problems()
    # Excel drops the leading zeros of whatever it takes for a number, and then none is left anywhere.
    has_zeros = any(text.startswith(NOT_SEEN) and text != NOT_SEEN for text in texts)
    may_be_cut = [
        isinstance(cell, float) or (text.isdigit() and not has_zeros) for cell, text in zip(held, texts, strict=True)
    ]
    whole = Counter(len(text) for text, cut in zip(texts, may_be_cut, strict=True) if not cut)
    length = whole.most_common(1)[0][0] if has_zeros else max(map(len, texts), default=0)
    padded = []
    for row, text, cut in zip(reader.rows, texts, may_be_cut, strict=True):
        if cut and len(text) < length:
            padded.append(Place(row, reader.column))
        elif len(text) != length:
            reader.refuse_history(
                row, f"has {counted(len(text), 'occasion')}, and the others have {length}. Correct it."
            )
    if padded:
        text = (
            f"Leading zeros, which Excel drops from numbers, were put back in {len(padded):,} of the histories to make "
            f"each {length} occasions long. Check that the study had that many."
        )
        reader.messages.append(Message("zeros_restored", text, cells=tuple(padded[:MOST_LISTED])))
    return [text.rjust(length, NOT_SEEN) for text in texts]


def _split_numbers(reader: HistoryReader, groups: int | str) -> tuple[list[int], list[int]]:
    """The columns of counts and of covariates. An .inp file gives the counts first, and does not say how many."""
    table, numbers = reader.table, reader.table.positions("number")
    counts, covariates = table.positions("count"), table.positions("covariate")
    # With none filled in, each row is one animal.
    counts = counts if counts[1:] or reader.filled("count") is not None else []
    if groups != "auto" and not len(counts) <= int(groups) <= max(len(counts) + len(numbers), 1):
        raise refusal(
            f"There cannot be {counted(int(groups), 'group')}: "
            f"the table has {counted(len(counts + numbers), 'column')} of counts. Correct it, or choose Automatic.",
            setting="groups",
        )
    if groups != "auto":
        taken = int(groups) - len(counts)
    else:
        taken = 0 if counts or not numbers else _count_columns(reader, numbers)
    if numbers:
        rest = (
            f", and {listed(table.columns[at].name for at in numbers[taken:])} as a covariate"
            if numbers[taken:]
            else ""
        )
        text = f"Read as {counted(len(counts) + taken, 'group')} of counts{rest}."
        reader.messages.append(Message("groups_read", text, Level.NOTE, setting="groups"))
    return counts + numbers[:taken], covariates + numbers[taken:]


def _count_columns(reader: HistoryReader, numbers: list[int]) -> int:
    """Counts are whole, and every history has an animal in some group. If that leaves a choice, it is the user's."""
    possible, is_counted = [], np.zeros(len(reader.rows), dtype=bool)
    for taken, column in enumerate(numbers, 1):
        held = [reader.table.cell(Place(row, column)) for row in reader.rows]
        if taken > 1 and not all(isinstance(cell, float) and cell == int(cell) for cell in held):
            break
        is_counted |= [bool(cell) for cell in held]
        possible.append((taken, int(is_counted.sum())))
    choices = [
        taken
        for taken, rows in possible
        if rows == possible[-1][1] and (rows == len(is_counted) or taken == len(possible))
    ]
    if len(choices) == 1:
        return choices[0]
    answers = {f"{counted(each, 'group')}, {counted(len(numbers) - each, 'covariate')}": str(each) for each in choices}
    text = (
        f"Each history has {len(numbers)} numbers after it, "
        "and the file does not say how many are counts of groups, the "
        f"rest being covariates. Set the number of groups (groups) to {listed(answers.values(), 'or')}."
    )
    raise InputError([Message("ambiguous_groups", text, Level.ERROR, setting="groups", answers=tuple(answers.items()))])


def _group_labels(reader: HistoryReader) -> list[str]:
    if (column := reader.filled("group")) is None:
        return [""] * len(reader.rows)
    spellings: dict[str, str] = {}
    texts = [cells.to_text(reader.table.cell(Place(row, column))) or "Unknown" for row in reader.rows]
    return [spellings.setdefault(text.casefold(), text) for text in texts]


def _covariate(reader: HistoryReader, column: int) -> Floats:
    """NaN where it is missing, which matters only to a model that uses it."""
    places = [Place(row, column) for row in reader.rows]
    held = [reader.table.cell(place) for place in places]
    for place in [place for place, cell in zip(places, held, strict=True) if not isinstance(cell, float)][:MOST_LISTED]:
        reader.amount(place)
    reader.stop_on_problems()
    return np.array([np.nan if cells.is_missing(cell) else cell for cell in held], dtype=float)


def _check_size(study: Study) -> None:
    for count, most, what in (
        (len(study.states), _MOST_STATES, f"states ({listed(study.states or [''])})"),
        (len(study.groups), _MOST_GROUPS, "groups"),
        (study.occasions, _MOST_OCCASIONS, "occasions"),
    ):
        if count > most:
            raise refusal(f"The histories have {count} {what}, and the limit is {most}. Check the table, or pool some.")
    if study.occasions < 3:
        raise refusal("It takes at least 3 occasions to tell survival from detection. Check the history column.")
    if not (study.is_seen.sum(axis=1) > 1).any():
        raise refusal("No animal was seen more than once, so nothing can be estimated. Check the history column.")
    for code, state in enumerate(study.states, 1):
        if (seen := np.abs(study.animals) @ (study.codes == code).sum(axis=1)) < 3 and study.states[1:]:
            text = f"The state {quoted(state)} is seen only {counted(int(seen), 'time')}. If it is a slip, correct it."
            study.messages.append(Message("rare_state", text))


def _with_losses(study: Study) -> Study:
    """Nothing can be told of an animal after a capture from which it was not released."""
    last = study.occasions - 1 - study.is_seen[:, ::-1].argmax(axis=1)
    is_lost, animals = study.animals < 0, np.abs(study.animals)
    releases = animals @ (study.is_seen[:, :-1].sum(axis=1) - (is_lost & (last < study.occasions - 1)))
    is_after = is_lost[:, None] & (np.arange(study.occasions) > last[:, None])
    return replace(
        study, codes=np.where(is_after, len(study.states) + 1, study.codes), animals=animals, releases=float(releases)
    )
