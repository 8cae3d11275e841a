"""What the words at the head of a column, or the start of a row, say about it."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from engine.core.analysis import ANY_HEADING, Analysis, Role
from engine.core.table import IGNORED, INDEX

_SUMMARY = (
    r"\btotals?$|^(pooled|combined|overall|all)\b|^((grand|sub|overall|long term|geometric|geo|\d+ (\d+|yr|year)) )?"
    r"(means?|averages?|avg|totals?|subtotals?|sums?|std|stdev|st dev|standard|sd|se|cv|var|variance|median"
    r"|min|max|minimum|maximum|count|n|geomean)\b"
)
_UNIT = (
    r"(in )?(1000s? |000s? )?(t|mt|kg|lbs?|pounds|tons|tonnes|metric tons|numbers?|no|crabs|thousands|1000s|millions)"
)
_WORKINGS = (
    r"\b(pred|predicted|prediction|fit|fitted|hat|expected|model|modell?ed|calc|calculated|resid|residuals?|res|errors?"
    r"|dev|deviations?|diff|difference|squared|sq|ssq|sse|rss|ln|log|likelihood|equilibrium|parameters?|tau|smoothed)\b"
)
_ESTIMATED = r"\b(est|estimated?|estimates)\b"
_SPREAD = (
    r"\b(se|sd|cv|std|stdev|stderr|var|variance|ci|cl|lcl|ucl|lci|uci|sigma|pse|rse|[lu] ?9[05])\b"
    r"|\b(lower|upper|low|up) (9\d|limit|bound)"
)
_NOT_ABUNDANCE = (
    r"\b(notes?|comments?|remarks?|source|id|code|temp|temperature|sst|salinity|amo|nao|depth|price|revenue|dollars"
    r"|quota|tac|ghl|sample size|samples|(mean|average|mature|body) (weight|wt)|dates?|mortality"
    r"|exploitation|prop|proportion|ratio|msy|bmsy"
    r"|effort|licen[cs]es|permits|boats|vessels|pots|birds?|shorebirds?|knots?|tows (made|done)|fmsy"
    r"|cumulative|unnamed)\b|^(n|f|u|m|q|no|row|lower|upper"
    r"|tows|stations|weight|wt|month|day|date|area|region)$"
    r"|^(n|no|number) (of )?(tows|stations|hauls)\b"
)
_REMOVALS = r"\b(discards?|discarded|by ?catch|biomed|biomedical|bait|bled|mortalities|poached|unreported)\b"
REMOVALS = "removals that are not in the catch column (add them to it if they died)"
WORKINGS = "a model's own workings"
SPREAD = "a measure of spread"
_RATE = r"\b(cpue|lpue|npue|index|indices|catch rate|catch per|landings per|catch (tow|haul|trip|effort|pot))\b"
_SURVEY = r"\b(surveys?|trawl|dredge|seine|beach|spawners?|spawning|count|abundance|density|obs|observed)\b"


def plain(text: str) -> str:
    """Lower-case words with no accents or punctuation: "TotalCatch_2 (t)" is "total catch 2 t"."""
    text = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z0-9])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def matches(role: Role, text: str) -> bool:
    """Sentences are titles or notes, whatever words they hold."""
    words = plain(text)
    return bool(role.heading) and len(words.split()) <= 8 and bool(re.search(role.heading, words))


@lru_cache(maxsize=2**14)
def is_summary(text: str) -> bool:
    return bool(re.search(_SUMMARY, re.sub(r"^\d{4} \d{2,4} ", "", plain(text))))


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]", text) or re.fullmatch(_UNIT, plain(text)))


def is_workings(heading: str) -> bool:
    return bool(re.search(_WORKINGS, plain(heading)))


def is_estimated(heading: str) -> bool:
    return bool(re.search(_ESTIMATED, plain(heading)))


def is_rate(heading: str) -> bool:
    return bool(re.search(_RATE, plain(heading)))


def sounds_like_index(heading: str) -> bool:
    return bool(re.search(f"{_RATE}|{_SURVEY}", plain(heading)))


def column_name(parts: Sequence[str]) -> str:
    """One name from the parts of a heading, with a unit on a row of its own put in brackets."""
    return " ".join(
        f"({part})" if i and is_unit(part) and part[0] not in "([" else part for i, part in enumerate(parts)
    )


def guess_role(analysis: Analysis, parts: Sequence[str]) -> tuple[str, str]:
    """The role that a heading suggests, and the reason if it is to be ignored."""
    whole = plain(" ".join(parts))
    if named := next((role for role in analysis.roles if whole == plain(role.name)), None):
        return named.name, ""
    if re.search(_WORKINGS, whole) and all(role.heading != ANY_HEADING for role in analysis.roles):
        return IGNORED, WORKINGS
    if re.search(_SPREAD, whole):
        return IGNORED, SPREAD
    # The most particular roles are declared last, so "Catch date" is a date before it can be a catch.
    for text in (parts[-1], " ".join(parts)):
        for role in reversed(analysis.roles[1:]):
            if matches(role, text) and not (role.name in ("catch", "effort") and re.search(_RATE, whole)):
                return role.name, ""
    if re.search(_REMOVALS, whole) and not re.search(_RATE, whole):
        return IGNORED, REMOVALS
    if re.search(_ESTIMATED, whole) and not re.search(r"\b(survey|trawl|swept)\b", whole):
        return IGNORED, WORKINGS
    if analysis.role(INDEX) and (re.search(_RATE, whole) or not re.search(_NOT_ABUNDANCE, whole)):
        return INDEX, ""
    return IGNORED, "not something that this analysis reads"
