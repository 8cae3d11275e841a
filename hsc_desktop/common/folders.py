"""Where the program finds what it ships with, and the one folder of the user's that it writes to unasked."""

import os
from pathlib import Path

import platformdirs


def bundled(name: str) -> Path:
    """`resources`, `sample_data` or `docs`: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def user_folder() -> Path:
    return Path(os.environ.get("HSC_DESKTOP_HOME") or platformdirs.user_data_dir("HSC Desktop", appauthor=False))


SAMPLES: dict[str, Path] = {
    "Rhode Island horseshoe crabs": bundled("sample_data") / "rhode_island.xlsx",
    "Delaware Bay tagging study": bundled("sample_data") / "delaware_bay.xlsx",
    "Simulated crab tags": bundled("sample_data") / "simulated_tags.xlsx",
    "Simulated fishery and tow records": bundled("sample_data") / "simulated_surveys.xlsx",
    "Simulated red knots": bundled("sample_data") / "simulated_knots.xlsx",
}
