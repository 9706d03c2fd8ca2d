from dataclasses import asdict

import pytest
from hypothesis import HealthCheck, settings

import fasthomotopy as fh

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def restored_settings():
    before = asdict(fh.limits)
    yield
    fh.set_threads(None)
    for name, value in before.items():
        setattr(fh.limits, name, value)
