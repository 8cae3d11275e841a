import os
import subprocess
import sys

import pytest

import engine
from engine.analyses.catalog import ANALYSES
from hsc_desktop.self_test.answers import differences, stored_answers
from tests.support.stocks import RHODE_ISLAND, ROOT

BROKEN = """
import sys
from hsc_desktop import cli
from hsc_desktop.common import widgets
from hsc_desktop.self_test import running, steps
from PySide6.QtCore import QTimer

answers = steps.stored_answers()
answers["r-prior"].estimates["r"] *= 1.001
steps.stored_answers = lambda: answers
running.steps = lambda: {
    "wrong answer": steps.steps()["Prior for r gives its stored answers"],
    "sound": steps.steps()["Landings gives its stored answers"],
    "error in a slot": lambda *_: QTimer.singleShot(0, lambda: 1 / 0),
    "message box": lambda driver, _: widgets.tell(driver.window, "Disk full"),
    "network": lambda *_: sys.audit("socket.connect", None, None),
}
sys.exit(cli.main(["self-test"]))
"""


def test_every_kind_of_fault_is_reported_and_the_users_folder_left_alone(user_folder):
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    done = subprocess.run(
        [sys.executable, "-c", BROKEN], cwd=ROOT, env=environment, capture_output=True, encoding="utf-8", timeout=120
    )
    assert done.returncode == 1
    assert [line[7:] for line in done.stdout.splitlines() if line.startswith("ok")] == ["sound"]
    for told in ("r is 0.255", "ZeroDivisionError", "Disk full", "used the network", "found 4 faults"):
        assert told in done.stdout
    assert not list(user_folder.iterdir())


def test_every_analysis_has_stored_answers():
    assert {name for name, answer in stored_answers().items() if answer.estimates} == set(ANALYSES)


@pytest.mark.parametrize("name", ["bdm", "csm"])
def test_the_stock_models_give_their_stored_answers(name):
    result = engine.run(name, RHODE_ISLAND, settings={"bootstrap": 1000, "second_opinion": "yes"})
    assert differences(result, stored_answers()[name]) == []


@pytest.mark.parametrize(("settings", "told"), [({}, "a limit of"), ({"bootstrap": 1000, "shape": "fox"}, "verdict")])
def test_a_missing_interval_or_another_verdict_is_a_difference(settings, told):
    found = differences(engine.run("bdm", RHODE_ISLAND, settings=settings), stored_answers()["bdm"])
    assert told in " ".join(found)
