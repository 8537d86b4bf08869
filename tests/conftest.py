import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_folders():
    """Keep the tests, and every process they start, out of the user's own cache and data."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VAXDASH_CACHE_DIR"] = f"{folder}/cache"
        os.environ["VAXDASH_DATA_DIR"] = f"{folder}/data"
        yield
