"""The BDM's columns and settings."""

from functools import partial

from engine.analyses.biomass.model import LEAST_R
from engine.analyses.biomass.read_stock import ROLES, read_stock
from engine.analyses.biomass.solver_reader import read_solver_sheet
from engine.assessment.assess import assess
from engine.assessment.settings import BOOTSTRAP_SETTINGS, CHECK_SETTINGS, PROCESS_WEIGHT
from engine.core import yearly
from engine.core.analysis import Analysis, Chart
from engine.core.settings import Numbers, Setting
from engine.core.units import HEAVIEST_CRAB_KG, LARGEST_AMOUNT, LIGHTEST_KG

_NONE = {"none": "None"}
_AMOUNTS = Numbers(0, LARGEST_AMOUNT, low_allowed=True, count=None, most=6)
# Far above what either curve allows, so that a near miss is refused with the reason.
_ABSURD_R = 100
_ADVICE_SETTINGS = (
    Setting(
        "project_f",
        "F to project",
        "One or more, besides status quo, closure and Fmsy.",
        "none",
        _NONE,
        Numbers(0, 20, low_allowed=True, count=None, most=6),
        "Advice",
    ),
    Setting(
        "project_catch",
        "Quotas",
        "In the unit of the catch. For several, write 50, 100.",
        "none",
        _NONE,
        _AMOUNTS,
        "Advice",
    ),
    Setting(
        "project_crabs", "Quotas in crabs", "One or more. They need the mean weight.", "none", _NONE, _AMOUNTS, "Advice"
    ),
    Setting(
        "mean_weight",
        "Mean weight (kg)",
        "Of one crab in the catch.",
        "none",
        _NONE,
        Numbers(LIGHTEST_KG, HEAVIEST_CRAB_KG, low_allowed=True),
        "Advice",
    ),
    Setting(
        "project_r",
        "Other values of r",
        "Every scenario is also run with each, without refitting.",
        "none",
        _NONE,
        Numbers(LEAST_R, _ABSURD_R, low_allowed=True, count=None, most=3),
        "Advice",
    ),
    Setting(
        "project_years",
        "Years to project",
        "0 turns projections off.",
        "10",
        numbers=Numbers(0, 100, low_allowed=True, whole=True),
        group="Advice",
    ),
)

BDM = Analysis(
    name="bdm",
    title="Biomass",
    sheet="Biomass data",
    summary="The biomass dynamic model: stock size and status from catches and abundance indices.",
    roles=ROLES,
    settings=(
        Setting(
            "r",
            "Growth rate r",
            "How fast a depleted stock grows, per year. Fix it where the data cannot tell.",
            "estimate",
            {"estimate": "Estimate"},
            Numbers(LEAST_R, _ABSURD_R, low_allowed=True),
        ),
        Setting(
            "start_biomass",
            "Starting biomass",
            "The first year's biomass against the unfished level k. Or type a share of k.",
            "at_most_k",
            {"at_most_k": "At most k", "k": "Equal to k", "free": "Free"},
            Numbers(1e-4, 2, low_allowed=True),
        ),
        PROCESS_WEIGHT,
        Setting(
            "shape",
            "Production curve",
            "Yield peaks at half of k (Schaefer) or at 37% of k (Fox).",
            "schaefer",
            {"schaefer": "Schaefer", "fox": "Fox"},
            group="More",
        ),
        *yearly.YEAR_SETTINGS,
        yearly.ADD_CONSTANT,
        yearly.USE_CV,
        Setting(
            "r_interval",
            "Prior for r",
            "95% limits, such as 0.13, 0.36. Each bootstrap replicate draws its r from them.",
            "none",
            {"none": "None"},
            Numbers(LEAST_R, _ABSURD_R, low_allowed=True, count=2),
            group="Bootstrap",
        ),
        *BOOTSTRAP_SETTINGS,
        *_ADVICE_SETTINGS,
        yearly.ESTIMATED,
        *CHECK_SETTINGS,
        *yearly.INDEX_SETTINGS,
        yearly.SHARE,
        yearly.omit_setting("index"),
    ),
    blank_columns=(("Year", "year"), ("Catch (t)", "catch"), ("Index", "index")),
    compute=partial(assess, read_stock),
    read_solver_sheet=read_solver_sheet,
    compared=("biomass", "f"),
    charts=(
        Chart("Biomass and catch", ("biomass", "catch")),
        Chart("Fishing mortality", ("f",)),
        Chart("Process errors", ("process_error",)),
    ),
)
