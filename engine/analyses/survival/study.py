"""Reads capture histories, with their groups and covariates, for the open models."""

from dataclasses import dataclass, replace

import numpy as np

from engine.analyses.survival.columns import split_numbers
from engine.analyses.survival.histories import COUNT, HISTORY, MOST_LISTED, HistoryReader, losses_and_releases
from engine.analyses.survival.spelling import NOT_SAMPLED, NOT_SEEN, read_histories
from engine.core import cells
from engine.core.analysis import Role
from engine.core.arrays import Flags, Floats, Ints
from engine.core.messages import Message, Place, refusal
from engine.core.settings import Values
from engine.core.table import Table
from engine.core.wording import counted, listed, quoted

ROLES = (
    HISTORY,
    replace(
        COUNT, heading=COUNT.heading + r"|^(n )?(m|f|males?|females?|adults?|juveniles?|young|group \d+)$", many=True
    ),
    Role("group", "Group", r"\b(group|sex|colony|cohort)\b(?! \d+$)"),
    Role(
        "covariate", "Covariate", r"\b(covariate|cov|mass|weight|length|wing|tarsus|bill|size|condition)\b", many=True
    ),
    Role("inp_number", "Count or covariate", r"^number \d+$", many=True),
)
_MOST_STATES, _MOST_GROUPS, _MOST_OCCASIONS = 10, 30, 100


@dataclass(frozen=True)
class Study:
    """A row for each history and group. A code is 0 if unseen, then one for each state, then one for "no telling"."""

    codes: Ints
    animals: Floats
    group: Ints
    covariates: dict[str, Floats]
    covariate_faults: dict[str, list[Message]]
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
    texts = read_histories(reader)
    count_columns, covariate_columns = split_numbers(reader, settings)
    counts = np.array(
        [[reader.count(row, at, bool(count_columns[1:])) for at in count_columns] or [1] for row in reader.rows]
    )
    labels = _group_labels(reader)
    reader.stop_on_problems()
    states = sorted({symbol for text in texts for symbol in text} - {NOT_SEEN, NOT_SAMPLED})
    symbols = {symbol: code for code, symbol in enumerate([NOT_SEEN, *states, NOT_SAMPLED])}
    codes = np.array([[symbols[symbol] for symbol in text] for text in texts], dtype=np.intp)
    is_caught = np.array([not set(text).isdisjoint(states) for text in texts])
    reader.tell_left_out("zero_count", np.abs(counts).sum(axis=1) == 0, "Left out, with a count of 0")
    reader.tell_left_out("never_caught", counts.any(axis=1) & ~is_caught, "Left out, as having no capture")
    _doubt_states(reader, texts, states)
    rows, columns = np.nonzero(counts * is_caught[:, None])
    names = [table.columns[at].name.replace("Number", "Group") for at in count_columns] if count_columns[1:] else [""]
    groups, group = np.unique(
        [f"{labels[row]} {names[at]}".strip() for row, at in zip(rows, columns, strict=True)], return_inverse=True
    )
    faults = {table.columns[at].name: _faults(reader, at, np.unique(rows)) for at in covariate_columns}
    covariates = {table.columns[at].name: _covariate(reader, at)[rows] for at in covariate_columns}
    animals = counts[rows, columns].astype(float)
    study = Study(codes[rows], animals, group, covariates, faults, states, groups.tolist(), 0, reader.messages)
    _check_size(study)
    return _with_losses(study)


def _group_labels(reader: HistoryReader) -> list[str]:
    if (column := reader.filled("group")) is None:
        return [""] * len(reader.rows)
    spellings: dict[str, str] = {}
    texts = [cells.to_text(reader.table.cell(Place(row, column))) or "Unknown" for row in reader.rows]
    return [spellings.setdefault(text.casefold(), text) for text in texts]


def _covariate(reader: HistoryReader, column: int) -> Floats:
    held = (reader.table.cell(Place(row, column)) for row in reader.rows)
    return np.array([cell if isinstance(cell, float) and not cells.is_missing(cell) else np.nan for cell in held])


def _faults(reader: HistoryReader, column: int, used: Ints) -> list[Message]:
    """They matter only to a model that uses the covariate, and so are kept for it."""
    for position in used[np.isnan(_covariate(reader, column)[used])][:MOST_LISTED]:
        reader.amount(Place(reader.rows[position], column), if_blank="Fill it in, or remove the row.")
    faults, reader.problems = reader.problems, []
    return faults


def _doubt_states(reader: HistoryReader, texts: list[str], states: list[str]) -> None:
    for state in states if states[1:] and len(texts) > 5 else ():
        rows = [row for row, text in zip(reader.rows, texts, strict=True) if state in text]
        if state == "O" and "1" in states:
            for row in rows:
                reader.refuse_history(row, "has the letter O. Write the digit 0.")
        elif len(rows) < 3:
            text = f"The state {quoted(state)} is in only {counted(len(rows), 'row')}. If it is a slip, correct it."
            places = tuple(Place(row, reader.column) for row in rows)
            reader.messages.append(Message("rare_state", text, cells=places, affects=("survival",)))
    reader.stop_on_problems()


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


def _with_losses(study: Study) -> Study:
    is_after_loss, releases = losses_and_releases(study.is_seen, study.animals)
    codes = np.where(is_after_loss, len(study.states) + 1, study.codes)
    return replace(study, codes=codes, animals=np.abs(study.animals), releases=releases)
