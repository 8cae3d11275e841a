"""Whether the stock is overfished, and whether there is overfishing: two questions, each judged alone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Flags, Floats
from engine.core.messages import Message
from engine.core.result import Tone, Verdict
from engine.core.wording import chance, figure, percent

OVERFISHED_BELOW = 0.5
NO_VERDICT = "No reliable verdict"
# Chances from these limits inwards are worded as “probably”, and as a toss-up.
_LIKELY, _EVEN = 0.1, 0.35
# Two methods whose chances lie this far apart disagree, even if they fall on one side.
_FAR_APART = 0.35


class Question(NamedTuple):
    ratio: str
    chance: str
    yes: str
    no: str
    noun: str
    short: str

    def is_yes(self, ratios: Floats | float) -> Flags:
        return np.less(ratios, OVERFISHED_BELOW) if self.ratio == "b_ratio" else np.greater(ratios, 1)

    def answer(self, ratio: float) -> str:
        return self.yes if self.is_yes(ratio) else self.no


QUESTIONS = (
    Question("b_ratio", "p_overfished", "Overfished", "Not overfished", "being overfished", "B/Bmsy"),
    Question("f_ratio", "p_overfishing", "Overfishing", "No overfishing", "overfishing", "F/Fmsy"),
)


def chances(replicates: Mapping[str, Floats]) -> dict[str, float]:
    return {
        each.chance: float(each.is_yes(replicates[each.ratio]).mean()) for each in QUESTIONS if each.ratio in replicates
    }


def judge(estimates: Mapping[str, float | None], warnings: list[Message], last: int) -> Verdict:
    """`last` is the year of the last biomass. Where the estimates include chances, the words are as sure as they."""
    highlights = ("b_ratio", "f_ratio", "msy", "process_sd" if "process_sd" in estimates else "process_weight")
    doubted = {name for warning in warnings for name in warning.affects}
    known = {
        each.ratio: value
        for each in QUESTIONS
        if (value := estimates[each.ratio]) is not None and each.ratio not in doubted
    }
    if not known:
        detail = "This fit cannot say whether the stock is overfished. The warnings say why, and what to try."
        return Verdict(NO_VERDICT, detail, Tone.CAUTION, highlights)

    parts = [_worded(each, known.get(each.ratio), estimates.get(each.chance)) for each in QUESTIONS]
    details = []
    if "b_ratio" in known:
        share, limit = percent(known["b_ratio"]), percent(OVERFISHED_BELOW)
        details.append(f"Biomass in {last} is {share} of Bmsy (under {limit} is overfished).")
    if "f_ratio" in known:
        details.append(f"F in {last - 1} is {figure(known['f_ratio'])} times Fmsy (over 1 is overfishing).")
    if len(known) < len(QUESTIONS):
        details.append("The warnings say why the fit cannot tell the rest.")
    is_good = parts == [each.no for each in QUESTIONS]
    is_bad = parts == [each.yes for each in QUESTIONS]
    tone = Tone.GOOD if is_good else Tone.BAD if is_bad else Tone.CAUTION
    return Verdict(" · ".join(parts), " ".join(details), tone, highlights)


def _worded(question: Question, ratio: float | None, share: float | None) -> str:
    if ratio is None:
        return f"Cannot tell if {question.yes.lower()}"
    doubt = 0 if share is None else min(share, 1 - share)
    if doubt >= _EVEN:
        return f"Too close to tell if {question.yes.lower()}"
    return f"Probably {question.answer(ratio).lower()}" if doubt >= _LIKELY else question.answer(ratio)


def with_chances(verdict: Verdict, estimates: Mapping[str, float | None]) -> Verdict:
    """Only of what the verdict answers."""
    told = [
        f"{chance(share)} of {each.noun}"
        for each in QUESTIONS
        if (share := estimates.get(each.chance)) is not None and _worded(each, None, None) not in verdict.headline
    ]
    if not told or verdict.headline == NO_VERDICT:
        return verdict
    opening = "The chances are" if len(told) > 1 else "The chance is"
    return replace(verdict, detail=f"{verdict.detail} {opening} {' and '.join(told)}.")


def departure(base: Mapping[str, float], other: Mapping[str, float]) -> str:
    changed = [new for each in QUESTIONS if (new := each.answer(other[each.ratio])) != each.answer(base[each.ratio])]
    return f"“{' · '.join(changed).lower()}”" if changed else ""


def disputed(verdict: Verdict, ours: Mapping[str, float], theirs: Mapping[str, float]) -> Verdict | None:
    """Ours are the ratios and any chances by least squares, and theirs by the state-space fit."""
    questions = [each for each in QUESTIONS if _is_disputed(each, ours, theirs)]
    if not questions:
        return None
    if verdict.headline == NO_VERDICT:
        return verdict
    parts = [
        f"The two methods disagree on {each.noun}" if each in questions else part
        for each, part in zip(QUESTIONS, verdict.headline.split(" · "), strict=True)
    ]
    headline = "The two methods disagree on both counts" if len(questions) == len(QUESTIONS) else " · ".join(parts)
    details = [
        f"The chance of {each.noun} is {chance(ours[each.chance])} by least squares, "
        f"and {chance(theirs[each.chance])} by the state-space fit."
        if each.chance in ours
        else f"{each.short} is {figure(ours[each.ratio])} by least squares, "
        f"and {figure(theirs[each.ratio])} by the state-space fit."
        for each in QUESTIONS
    ]
    return replace(verdict, headline=headline, detail=" ".join(details), tone=Tone.CAUTION)


def _is_disputed(question: Question, ours: Mapping[str, float], theirs: Mapping[str, float]) -> bool:
    answer = question.is_yes(ours[question.ratio])
    gap = abs(ours.get(question.chance, float(answer)) - theirs[question.chance])
    return bool(answer != question.is_yes(theirs[question.ratio])) or gap > _FAR_APART
