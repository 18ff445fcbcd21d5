from pathlib import Path

import pytest

from heatwright.study.load import load_study

HOSPITAL = Path(__file__).parents[2] / "config/studies/hospital_solar.yaml"


@pytest.fixture(scope="session")
def hospital():
    """Loads the bundled study with overrides."""
    return lambda overrides=None: load_study(HOSPITAL, overrides)
