"""Every form of every population model, for the tests of the fitting code."""

from engine.biomass.inputs import read_stock as read_biomass
from engine.catalog import ANALYSES
from engine.loading import load
from engine.settings import as_typed, read_settings
from tests.stocks import biomass_stock

READERS = {"bdm": read_biomass}


def model_of(analysis, columns, **settings):
    inputs = load(ANALYSES[analysis], [columns], {name: as_typed(value) for name, value in settings.items()})
    return READERS[analysis](
        inputs.table, read_settings(ANALYSES[analysis].settings, inputs.settings, inputs.table)
    ).model


BIOMASS = biomass_stock(years=16, process=0.05)[0]
FORMS = {
    "schaefer": lambda: model_of("bdm", BIOMASS, start_biomass="free"),
    "fox": lambda: model_of("bdm", BIOMASS, shape="fox", r=0.3, add_constant=0.5, **{"weight.beach": 2}),
}
