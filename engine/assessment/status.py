"""Whether the stock is too small, and whether it is fished too hard: two questions, each judged alone."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Flags, Floats
from engine.core.result import Tone, Verdict
from engine.core.wording import chance, figure

NO_VERDICT, NO_ESTIMATE = "No reliable verdict", "No reliable estimate"
# Chances from these limits inwards are worded as “probably”, and as a toss-up.
_LIKELY, _EVEN = 0.1, 0.35
# Two methods whose chances lie this far apart disagree, even if they fall on one side.
_FAR_APART = 0.35


class Question(NamedTuple):
    """The answer is yes if the `quantity` is past its `threshold`: under it where `is_floor`, and otherwise over."""

    quantity: str
    threshold: float
    is_floor: bool
    chance: str
    yes: str
    no: str
    noun: str
    short: str

    @classmethod
    def of_overfishing(cls, quantity: str, threshold: float, short: str) -> "Question":
        return cls(quantity, threshold, False, "p_overfishing", "Overfishing", "No overfishing", "overfishing", short)

    def is_yes(self, values: Floats | float) -> Flags:
        return np.less(values, self.threshold) if self.is_floor else np.greater(values, self.threshold)

    def answer(self, value: float) -> str:
        return self.yes if self.is_yes(value) else self.no

    def worded(self, value: float | None, share: float | None) -> str:
        """As sure as its chance, if it has one."""
        if value is None:
            return f"Cannot tell if {self.yes.lower()}"
        doubt = 0 if share is None else min(share, 1 - share)
        if doubt >= _EVEN:
            return f"Too close to tell if {self.yes.lower()}"
        return f"Probably {self.answer(value).lower()}" if doubt >= _LIKELY else self.answer(value)

    def is_disputed(self, ours: Mapping[str, float], theirs: Mapping[str, float]) -> bool:
        answer = self.is_yes(ours[self.quantity])
        gap = abs(ours.get(self.chance, float(answer)) - theirs[self.chance])
        return bool(answer != self.is_yes(theirs[self.quantity])) or gap > _FAR_APART


@dataclass(frozen=True)
class Status:
    """A model with no reference points asks no questions."""

    questions: Sequence[Question] = ()

    def chances(self, replicates: Mapping[str, Floats]) -> dict[str, float]:
        asked = [each for each in self.questions if each.quantity in replicates]
        return {each.chance: float(each.is_yes(replicates[each.quantity]).mean()) for each in asked}

    def known(self, estimates: Mapping[str, float | None], doubted: Collection[str]) -> dict[str, float]:
        """The quantities that can be judged."""
        values = {each.quantity: estimates[each.quantity] for each in self.questions}
        return {name: value for name, value in values.items() if value is not None and name not in doubted}

    def judge(self, known: Mapping[str, float], estimates: Mapping[str, float | None]) -> Verdict:
        """The headline and its tone. Where the estimates include chances, the words are as sure as they."""
        parts = [each.worded(known.get(each.quantity), estimates.get(each.chance)) for each in self.questions]
        is_good = parts == [each.no for each in self.questions]
        is_bad = parts == [each.yes for each in self.questions]
        return Verdict(" · ".join(parts), tone=Tone.GOOD if is_good else Tone.BAD if is_bad else Tone.CAUTION)

    def with_chances(self, verdict: Verdict, estimates: Mapping[str, float | None]) -> Verdict:
        """Made as sure as its chances, which it then states. What it could not tell stays so."""
        answered = [each for each in self.questions if each.worded(None, None) not in verdict.headline]
        told = [
            f"{chance(share)} of {each.noun}" for each in answered if (share := estimates.get(each.chance)) is not None
        ]
        if not told or verdict.headline in (NO_VERDICT, NO_ESTIMATE):
            return verdict
        known = self.known(estimates, [each.quantity for each in self.questions if each not in answered])
        opening = "The chances are" if len(told) > 1 else "The chance is"
        detail = f"{verdict.detail} {opening} {' and '.join(told)}."
        return replace(self.judge(known, estimates), detail=detail, highlights=verdict.highlights)

    def departure(self, base: Mapping[str, float], other: Mapping[str, float]) -> str:
        answers = [(each.answer(base[each.quantity]), each.answer(other[each.quantity])) for each in self.questions]
        changed = [new for old, new in answers if new != old]
        return f"“{' · '.join(changed).lower()}”" if changed else ""

    def alike(self, ours: Mapping[str, Floats], rivals: Mapping[str, Floats]) -> set[str]:
        """The quantities of which every rival gives our answer."""
        return {
            each.quantity
            for each in self.questions
            if (each.is_yes(rivals[each.quantity]) == each.is_yes(ours[each.quantity])).all()
        }

    def disputed(self, verdict: Verdict, ours: Mapping[str, float], theirs: Mapping[str, float]) -> Verdict | None:
        """Ours are the quantities and any chances by least squares, and theirs by the state-space fit."""
        questions = [each for each in self.questions if each.quantity in ours and each.is_disputed(ours, theirs)]
        if not questions:
            return None
        if verdict.headline in (NO_VERDICT, NO_ESTIMATE):
            return verdict
        parts = [
            f"The two methods disagree on {each.noun}" if each in questions else part
            for each, part in zip(self.questions, verdict.headline.split(" · "), strict=True)
        ]
        headline = "The two methods disagree on both counts" if len(questions) > 1 else " · ".join(parts)
        details = [
            f"The chance of {each.noun} is {chance(ours[each.chance])} by least squares, "
            f"and {chance(theirs[each.chance])} by the state-space fit."
            if each.chance in ours
            else f"{each.short} is {figure(ours[each.quantity])} by least squares, "
            f"and {figure(theirs[each.quantity])} by the state-space fit."
            for each in self.questions
            if each.quantity in ours
        ]
        return replace(verdict, headline=headline, detail=" ".join(details), tone=Tone.CAUTION)
