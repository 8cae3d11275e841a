import pickle

import pytest

import engine
from tests.support.stocks import DELAWARE_BAY, RHODE_ISLAND, SIMULATED_KNOTS, SIMULATED_SURVEYS


def test_a_refusal_passes_between_processes():
    with pytest.raises(engine.InputError) as raised:
        engine.run("bdm", RHODE_ISLAND, settings={"r": "fast", "shape": "round"})
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.problems, str(copy)) == (raised.value.problems, str(raised.value))


@pytest.mark.parametrize(
    ("analysis", "sample"),
    [
        ("bdm", RHODE_ISLAND),
        ("csm", RHODE_ISLAND),
        ("delury", SIMULATED_SURVEYS),
        ("mark-recapture", DELAWARE_BAY),
        ("knot-population", SIMULATED_KNOTS),
    ],
)
def test_a_result_passes_between_processes(analysis, sample):
    result = engine.run(analysis, sample)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
