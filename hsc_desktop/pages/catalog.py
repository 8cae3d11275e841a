"""The plots of each analysis's page, and the samples that show them off."""

from collections.abc import Sequence
from pathlib import Path

from hsc_desktop.folders import bundled
from hsc_desktop.pages import biomass
from hsc_desktop.pages.tabs import Tab

TABS: dict[str, Sequence[Tab]] = {"bdm": biomass.TABS}

SAMPLES: dict[str, Path] = {
    "Rhode Island horseshoe crabs": bundled("sample_data") / "rhode_island.xlsx",
}
