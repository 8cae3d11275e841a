"""The plots of each analysis's page, and the samples that show them off."""

from collections.abc import Sequence
from pathlib import Path

from hsc_desktop.folders import bundled
from hsc_desktop.pages import biomass, catch_survey, mark_recapture
from hsc_desktop.pages.tabs import AnyTab

TABS: dict[str, Sequence[AnyTab]] = {
    "bdm": biomass.TABS,
    "csm": catch_survey.TABS,
    "mark-recapture": mark_recapture.TABS,
}

MANUAL_PAGES = {"bdm": "biomass.md", "csm": "catch-survey.md", "mark-recapture": "mark-recapture.md"}

SAMPLES: dict[str, Path] = {
    "Rhode Island horseshoe crabs": bundled("sample_data") / "rhode_island.xlsx",
    "Delaware Bay tagging study": bundled("sample_data") / "delaware_bay.xlsx",
}
