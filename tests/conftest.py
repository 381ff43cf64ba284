import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support.files import read_well

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The workers take whole files in this order, so that none is left with a slow one at the end.
SLOW_FIRST = [
    *("test_upgrade.py", "test_reruns.py", "test_docs.py", "test_faults.py", "test_pages.py", "test_cluster.py"),
    *(
        "test_versions.py",
        "test_reference_values.py",
        "test_install.py",
        "test_examples.py",
        "test_picks_fit.py",
        "test_rules.py",
    ),
]


def pytest_collection_modifyitems(items):
    order = {name: place for place, name in enumerate(SLOW_FIRST)}
    items.sort(key=lambda item: order.get(item.path.name, len(order)))


@pytest.fixture(scope="session", autouse=True)
def no_waiting_for_the_disk():
    """Flushing matters only if the machine crashes, and takes as long as a small run does. Commands still flush."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(os, "fsync", lambda _: None)
        yield


@pytest.fixture(scope="session")
def real_wells():
    if not os.environ.get("SLANTWISE_WELLS"):
        pytest.skip("the real logs are not ours to ship: set SLANTWISE_WELLS to their folder")
    return Path(os.environ["SLANTWISE_WELLS"])


@pytest.fixture(scope="session")
def field():
    if not os.environ.get("SLANTWISE_FIELD"):
        pytest.skip("the real checkshots, DLIS files and surveys are not ours to ship: set SLANTWISE_FIELD")
    return Path(os.environ["SLANTWISE_FIELD"])


@pytest.fixture(scope="session")
def alma(real_wells):
    """The layers behind the reference values."""
    return read_well(real_wells / "ca_alma3.las", vp="DT4P", vs="DT2", rho="RHOB").log.layers()
