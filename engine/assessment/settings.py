"""The settings that every least-squares model shares."""

from engine.core.settings import Numbers, Setting

MOST_REPLICATES = 100_000
AUTOMATIC_BOOTSTRAP = {"bootstrap": "1000"}

PROCESS_WEIGHT = Setting(
    "process_weight",
    "Process weight",
    "Heavier holds the stock closer to its dynamics. Tuned makes process error 15% of the misfit.",
    "auto",
    {"auto": "Tuned", "none": "No process error"},
    Numbers(1e-4, 1e8, low_allowed=True),
)
SEED = Setting(
    "seed",
    "Seed",
    "The same seed gives the same replicates.",
    "1",
    numbers=Numbers(0, 2**32 - 1, low_allowed=True, whole=True),
    group="Bootstrap",
)
BOOTSTRAP_SETTINGS = (
    Setting(
        "bootstrap",
        "Bootstrap replicates",
        "Refits that give the intervals. Automatic is 1,000 in the window and in reports, and otherwise 0.",
        "auto",
        {"auto": "Automatic"},
        numbers=Numbers(0, MOST_REPLICATES, low_allowed=True, whole=True),
        group="Bootstrap",
    ),
    Setting(
        "bootstrap_method",
        "Bootstrap method",
        "Resampling only the indices, as the 2013 report did, smooths twice and drifts from the fit.",
        "full",
        {"full": "Indices and process", "index_only": "Indices only"},
        group="Bootstrap",
    ),
    SEED,
)
CHECK_SETTINGS = (
    Setting(
        "checks",
        "Run the checks",
        "After every fit. They take a few seconds.",
        "no",
        {"yes": "Yes", "no": "No"},
        group="Checks",
    ),
    Setting(
        "peels",
        "Retrospective peels",
        "Years to take off the end, one at a time. With 0, the checks take 5.",
        "0",
        numbers=Numbers(0, 30, low_allowed=True, whole=True),
        group="Checks",
    ),
)
