"""Every analysis, in the order that the window lists them."""

from itertools import groupby

from engine.analysis import Analysis
from engine.biomass.analysis import BDM
from engine.catch_survey.analysis import CSM
from engine.delury.analysis import DELURY
from engine.harvest.crab_analysis import CRAB_POPULATION
from engine.harvest.hypotheses import KNOT_COUNTS
from engine.harvest.knot_analysis import KNOT_POPULATION
from engine.harvest.policy_analysis import HARVEST_POLICY
from engine.mark_recapture.analysis import MARK_RECAPTURE
from engine.messages import refusal
from engine.preparation.growth_prior import GROWTH_PRIOR
from engine.preparation.landings import LANDINGS
from engine.surveys.power import POWER
from engine.surveys.standardising import STANDARDISE
from engine.surveys.trend import TREND
from engine.survival.analysis import SURVIVAL
from engine.survival.stopover import STOPOVER
from engine.survival.stopover_study import CRABS_BY_YEAR
from engine.wording import listed, quoted

ANALYSES: dict[str, Analysis] = {
    analysis.name: analysis
    for analysis in (
        BDM,
        CSM,
        MARK_RECAPTURE,
        TREND,
        POWER,
        DELURY,
        GROWTH_PRIOR,
        LANDINGS,
        STANDARDISE,
        SURVIVAL,
        STOPOVER,
        CRAB_POPULATION,
        KNOT_POPULATION,
        HARVEST_POLICY,
    )
}
# Everything that a document can hold.
TABLES = ANALYSES | {table.name: table for table in (CRABS_BY_YEAR, KNOT_COUNTS)}
GROUPS = {group: list(analyses) for group, analyses in groupby(ANALYSES.values(), lambda analysis: analysis.group)}


def analysis_named(name: str) -> Analysis:
    if name not in ANALYSES:
        raise refusal(f"There is no analysis named {quoted(name)}. Choose {listed(ANALYSES, 'or')}.")
    return ANALYSES[name]
