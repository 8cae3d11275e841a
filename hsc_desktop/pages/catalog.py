"""How each analysis is presented, and the samples that show them off."""

from pathlib import Path

from hsc_desktop.folders import bundled
from hsc_desktop.pages import biomass, catch_survey, mark_recapture, preparation
from hsc_desktop.pages.tabs import Presentation

PRESENTATIONS: dict[str, Presentation] = {
    "bdm": biomass.PRESENTATION,
    "csm": catch_survey.PRESENTATION,
    "mark-recapture": mark_recapture.PRESENTATION,
    "r-prior": preparation.GROWTH_PRIOR,
    "landings": preparation.LANDINGS,
}

SAMPLES: dict[str, Path] = {
    "Rhode Island horseshoe crabs": bundled("sample_data") / "rhode_island.xlsx",
    "Delaware Bay tagging study": bundled("sample_data") / "delaware_bay.xlsx",
}
