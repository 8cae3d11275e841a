import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

# The tests already fill every core, and spare threads for small matrices would only fight them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Offscreen, no test depends on the size of the screen, or shares the focus and the clipboard with another.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":
    # There Qt finds no fonts by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(__file__).parents[1] / "resources" / "fonts"))

# A failure is not shrunk, which can take minutes.
settings.register_profile(
    "seeded",
    phases=[Phase.explicit, Phase.generate],
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("HSC_DESKTOP_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Converts files to another format, calculating any formula that has no stored value."""
    program = shutil.which("soffice")
    if program is None:
        pytest.skip("LibreOffice is not installed")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def convert(paths, suffix):
        folder = tmp_path_factory.mktemp("converted")
        command = [
            program,
            f"-env:UserInstallation={profile}",
            "--headless",
            "--convert-to",
            suffix,
            "--outdir",
            folder,
        ]
        subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
        return [folder / f"{path.stem}.{suffix}" for path in paths]

    return convert


@pytest.fixture
def coarse_policy(monkeypatch):
    """For tests that need only some harvest policy, quickly."""
    monkeypatch.setattr("engine.analyses.harvest.policy.CRAB_POINTS", 31)
    monkeypatch.setattr("engine.analyses.harvest.policy.KNOT_POINTS", 15)
