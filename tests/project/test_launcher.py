import runpy

import pytest

from tests.support.stocks import ROOT


@pytest.fixture
def launcher():
    return runpy.run_path(str(ROOT / "packaging" / "launch.py"))["main"].__globals__


def test_only_the_libraries_that_are_absent_are_asked_for(launcher, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setitem(launcher, "can_load", lambda library: library != "libEGL.so.1")
    assert launcher["missing_packages"](needs_qt=True) == ["libegl1"]
    assert launcher["missing_packages"](needs_qt=False) == []


def test_without_the_right_to_install_it_prints_the_command(launcher, monkeypatch):
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr("shutil.which", lambda name: name == "apt-get")
    with pytest.raises(SystemExit, match="sudo apt-get install -y libegl1 libxcb-cursor0"):
        launcher["install_packages"](["libegl1", "libxcb-cursor0"])
