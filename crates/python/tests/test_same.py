"""For every job, Python and the command line give the same outcome."""

import leeward
import pytest
from conftest import FIXTURES, by_command, timeless
from leeward import _fields, _keywords, _outcomes

TUTORIAL = {
    "layout": FIXTURES / "tutorial/layout.csv",
    "turbine": FIXTURES / "tutorial/turbine.csv",
    "wind": FIXTURES / "tutorial/mast.csv",
    "boundary": FIXTURES / "tutorial/boundary.geojson",
    "speed_column": "Speed 80 m",
    "shear": "fit",
    "wind_as": "weibull",
}
SIXTEEN = {"system": FIXTURES / "cases/iea37-16.yaml"}
SUBSTATION = (500400, 6150000)

CASES = [
    ("aep", {}, "", TUTORIAL),
    ("aep", {"gradient": True, "model": "niayifar2016", "loss": {"ice": 0.03}}, "--gradient --model niayifar2016 --loss ice=3%", TUTORIAL),
    ("flow", {"speed": 9, "direction": 200, "model": "fuga"}, "--speed 9 --direction 200 --model fuga", TUTORIAL),
    (
        "flow",
        {"speed": 8, "direction": 270, "model": "les", "uniform_inflow": True, "cells_per_diameter": 4, "les_seconds": 5, "margins": (2, 2, 2), "rotation": "cw"},
        "--speed 8 --direction 270 --model les --uniform-inflow --cells-per-diameter 4 --les-seconds 5 --margins 2,2,2 --rotation cw",
        {"system": FIXTURES / "les/row.yaml"},
    ),
    (
        "optimize",
        {"min_spacing": 3, "evaluations": 60, "starts": 2, "objective": "cable-length", "substation": SUBSTATION},
        "--min-spacing 3 --evaluations 60 --starts 2 --objective cable-length --substation=500400,6150000",
        TUTORIAL,
    ),
    ("yaw", {"min_yaw": -10, "model": "gch"}, "--min-yaw -10 --model gch", SIXTEEN),
    ("cables", {"evaluations": 5000, "voltage": 33, "substation": [SUBSTATION]}, "--evaluations 5000 --voltage 33 --substation=500400,6150000", TUTORIAL),
    ("noise", {"sound_power": 103, "ground": [0, 0.5, 1]}, "--sound-power 103 --ground 0,0.5,1", {**SIXTEEN, "receptors": FIXTURES / "studies/houses.csv"}),
    ("storage", {"realisations": 100, "step": 60, "dispatch": 10}, "--realisations 100 --step 60 --dispatch 10", TUTORIAL),
]  # fmt: skip


def flags(inputs):
    return [str(value) if key == "system" else f"--{key.replace('_', '-')}={value}" for key, value in inputs.items()]


@pytest.mark.parametrize(("job", "settings", "line", "inputs"), CASES, ids=[case[0] for case in CASES])
def test_a_job_gives_the_commands_outcome(job, settings, line, inputs):
    outcome = getattr(leeward.Project.open(**inputs), job)(**settings)
    assert timeless(outcome) == by_command(job, *flags(inputs), *line.split())
    assert len(outcome.to_pandas()) > 0 and len(outcome.to_xarray()) > 0
    assert outcome._repr_html_().startswith("<table>") and repr(outcome).startswith(type(outcome).__name__)
    # A search's further figures depend on its settings.
    declared = getattr(_fields, type(outcome).__name__).__annotations__
    assert job == "optimize" or outcome.to_dict().keys() <= declared.keys()


def test_the_winds_summary_is_the_commands():
    mast = TUTORIAL["wind"]
    outcome = leeward.Project.open(wind=mast, speed_column="2").wind(sectors=8)
    assert timeless(outcome) == by_command("wind", mast, "--speed", "2", "--sectors", "8")
    assert len(outcome.to_pandas()) == 8


def test_the_report_is_the_commands(tmp_path):
    outcome = leeward.Project.open(**SIXTEEN).report()
    printed = by_command("report", SIXTEEN["system"], "--out", tmp_path / "report.html")
    assert (outcome.aep_gwh, outcome.notes) == (printed["aep_gwh"], printed["notes"])
    assert outcome.html == (tmp_path / "report.html").read_text()


def test_no_job_is_left_out():
    assert {case[0] for case in CASES} | {"wind", "report"} == _outcomes.BY_JOB.keys()


@pytest.mark.parametrize("job", [*_outcomes.BY_JOB, "inputs"])
def test_the_typed_keywords_are_the_real_ones(job):
    typed = getattr(_fields, "Inputs" if job == "inputs" else f"{job.capitalize()}Job")
    assert typed.__annotations__.keys() == _keywords.defaults(job).keys() - {"system"}
