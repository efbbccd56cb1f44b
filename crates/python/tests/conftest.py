"""The inputs that the tests share."""

import json
import os
import subprocess
from pathlib import Path

import leeward
import pytest

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"


def timeless(outcome):
    """An outcome's keys as JSON has them, without the times that it took."""
    keys = outcome if isinstance(outcome, dict) else json.loads(json.dumps(outcome.to_dict()))
    return {key: value for key, value in keys.items() if not key.endswith("_seconds")}


def by_command(*words):
    command = os.environ.get("LEEWARD_COMMAND", ROOT / "target/debug/leeward")
    return timeless(json.loads(subprocess.run([command, *words, "--json"], check=True, capture_output=True).stdout))


@pytest.fixture(scope="session")
def horns_rev():
    return leeward.Project.open(FIXTURES / "cases/hornsrev1.yaml")


@pytest.fixture(scope="session")
def sixteen():
    return leeward.Project.dataset("iea37_16")


@pytest.fixture(scope="session")
def row():
    wind = leeward.Wind.weibull([0.2, 0.2, 0.2, 0.4], a=9, k=2, ti=0.1)
    return leeward.Project(leeward.Turbine.dataset("vestas_v80"), [(0, 0), (400, 0), (800, 30)], wind)
