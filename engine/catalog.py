"""Every analysis, in the order that the window lists them."""

from engine.analysis import Analysis
from engine.biomass.analysis import BDM
from engine.catch_survey.analysis import CSM
from engine.mark_recapture.analysis import MARK_RECAPTURE
from engine.messages import refusal
from engine.preparation.growth_prior import GROWTH_PRIOR
from engine.preparation.landings import LANDINGS
from engine.wording import listed, quoted

ANALYSES: dict[str, Analysis] = {
    analysis.name: analysis for analysis in (BDM, CSM, MARK_RECAPTURE, GROWTH_PRIOR, LANDINGS)
}


def analysis_named(name: str) -> Analysis:
    if name not in ANALYSES:
        raise refusal(f"There is no analysis named {quoted(name)}. Choose {listed(ANALYSES, 'or')}.")
    return ANALYSES[name]
