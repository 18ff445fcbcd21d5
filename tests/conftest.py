import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# BLAS threads would only spin on the cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder with `data/` and `benchmarks/`, whose files may not be redistributed."""
    folder = os.environ.get("HEATWRIGHT_TEST_DATA")
    if not folder or not (Path(folder) / "data").is_dir():
        pytest.skip("set HEATWRIGHT_TEST_DATA to the folder of real input files and published problems")
    return Path(folder).resolve()
