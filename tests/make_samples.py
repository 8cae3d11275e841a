"""Writes the simulated samples again: python -m tests.make_samples"""

from dataclasses import replace

from engine.catalog import ANALYSES
from engine.loading import load
from engine.workbook.document import document_bytes
from tests import surveys
from tests.stocks import SIMULATED_SURVEYS


def inputs(analysis, columns, note, **settings):
    loaded = load(ANALYSES[analysis], [columns], {})
    return replace(
        loaded, table=replace(loaded.table, note=f"Simulated: these are not real data. {note}"), settings=settings
    )


def thin_data():
    adults, juveniles = surveys.tow_records(seed=1)[0], surveys.tow_records(seed=1, trend=0.02, level=0.12)[0]
    tows = {"Year": adults["year"], "Adults": adults["count"], "Juveniles": juveniles["count"]}
    tows |= {"Tow minutes": adults["effort"], "Station": adults["station"]}
    tows |= {"Temp (°C)": adults["temperature"], "Depth (m)": adults["depth"]}
    fishery = surveys.delury_fishery(seed=2)[0]
    yearly = {"Year": fishery["year"], "Catch (numbers)": [round(each) for each in fishery["catch"]]}
    yearly |= {"Effort (trips)": fishery["effort"], "Trawl": [round(each, 2) for each in fishery["trawl"]]}
    return {
        "delury": inputs(
            "delury", yearly, "The true stock began at 900,000, with 140,000 recruits a year and a q of 0.0005."
        ),
        "standardise": inputs(
            "standardise",
            tows,
            "The true adults fall by 5% a year, while warming water raises the count by 13% a degree.",
        ),
    }


if __name__ == "__main__":
    SIMULATED_SURVEYS.write_bytes(document_bytes(thin_data()))
