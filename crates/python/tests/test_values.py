"""Projects from arrays and tables, and wake models from their roles."""

import json

import leeward
import numpy as np
import pandas as pd
import pytest
from conftest import FIXTURES
from leeward import Project, Turbine, WakeModel, Wind

EXPECTED = json.loads((FIXTURES / "expected.json").read_text())
# 1 MW at every speed from 10 m/s on, and half of it at 7 m/s.
CURVES = {"speed": [4, 10, 25], "power_kw": [0, 1000, 1000], "ct": [0.8, 0.8, 0.8]}
TURBINE = Turbine(diameter=60, hub_height=50, **CURVES)


def lone(wind):
    return Project(TURBINE, [(0, 0)], wind).aep().aep_gwh


def test_the_first_example_has_pywakes_energy(horns_rev):
    energy, expected = horns_rev.aep(model="jensen"), EXPECTED["hornsrev1"]["jensen"]
    assert energy.aep_gwh == pytest.approx(expected["aep_gwh"], rel=1e-7)
    assert energy.turbine_aep_gwh.sum() == pytest.approx(energy.aep_gwh) and energy.p90_gwh is None
    assert energy.to_pandas().shape == (80, 2) and energy.to_xarray().sizes == {"turbine": 80, "direction": 360}


def test_each_form_of_wind_gives_its_analytic_energy():
    half_of_the_rating = pytest.approx(0.5 * 8.76)
    assert lone(Wind.rose([0, 180], [2, 12], np.full((2, 2), 0.25))) == half_of_the_rating
    assert lone(Wind.records([7, 7, 7], [10, 20, 30])) == half_of_the_rating
    assert lone(Wind.records([7 / 2**0.2] * 2, [0, 0], height=25, shear_exponent=0.2)) == half_of_the_rating
    listed = pd.DataFrame({"WD": [0, 0, 180], "WS": [2, 12, 7], "probability": [0.25, 0.25, 0.5], "TI": 0.1})
    assert lone(Wind.from_table(listed)) == half_of_the_rating

    speeds = np.linspace(0, 25, 100_001)
    density = 2 / 9 * (speeds / 9) * np.exp(-((speeds / 9) ** 2))
    exact = 8.76 * np.sum(np.interp(speeds, [4, 10], [0, 1]) * density) * speeds[1]
    sectors = pd.DataFrame({"direction": [0, 120, 240], "frequency": [0.2, 0.3, 0.5], "A": 9, "k": 2})
    assert lone(Wind.from_table(sectors)) == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize("zone", [None, "Europe/Copenhagen"])
def test_records_keep_their_times_and_tell_of_gaps(zone):
    times = pd.date_range("2020-01-01 01:00", periods=4, freq="10min", tz=zone)
    with pytest.warns(leeward.Note, match="1 of 4 records"):
        wind = Wind.from_table(pd.DataFrame({"speed": [7, np.nan, 10, 4], "direction": 270}, index=times))
    series = Project(TURBINE, [(0, 0)], wind).aep(power_series=True).power_series
    assert series["farm_power_kw"] == [500, 1000, 0]
    assert series["time"][1] == ("2020-01-01T00:20:00" if zone else "2020-01-01T01:20:00")


def test_a_table_gives_types_outlines_and_houses(tmp_path):
    layout = pd.DataFrame({"x": [0, 0], "y": [0, 900], "type": ["own", "v80"]})
    types = {
        "own": Turbine.from_table(pd.DataFrame(CURVES), diameter=60, hub_height=50),
        "v80": Turbine.dataset("vestas_v80"),
    }
    project = Project(types, layout, Wind.records([8, 8], [270, 270])).with_boundary(leeward.Circle(0, 400, 600))
    assert project.flow(speed=8, direction=270).turbine_power_kw == pytest.approx([1000 * 4 / 6, 696])
    houses = project.with_receptors({"name": ["Mill"], "x": [700], "y": [0]}, height=4, limit_dba=30).noise()
    assert (houses.receptors, houses.limits_exceeded) == (["Mill"], 1)
    project.with_exclusions([(100, 100), (200, 100), (200, 200)]).save(tmp_path / "farm.yaml")
    assert Project.open(tmp_path / "farm.yaml").aep().aep_gwh == pytest.approx(project.aep().aep_gwh)


def test_measured_power_needs_no_file():
    times = pd.date_range("2020-01-01", periods=600, freq="min")
    assert Project.of_measured_power(times, np.full(600, 3.0), 6).storage().power_pu == 0


def test_roles_compose_a_preset(horns_rev):
    growth = WakeModel("niayifar2016").roles["deficit"]["bastankhah2014"]["growth"]
    model = WakeModel(
        deficit={"growth": growth}, superposition="linear", scaling="source_waked", turbulence="crespo_hernandez"
    )
    assert horns_rev.aep(model=model).aep_gwh == pytest.approx(
        EXPECTED["hornsrev1"]["niayifar2016"]["aep_gwh"], rel=1e-7
    )
    assert WakeModel.from_roles(model.roles).roles == model.roles


def test_a_constant_reaches_the_formula(row):
    """Analytic: Jensen's deficit is (1 - sqrt(1 - Ct)) / (1 + 2 k x / D)², with Ct = 0.806 at 8 m/s."""
    model = WakeModel(deficit=("jensen", {"k": 0.1}), rotor_average="centre")
    deficit = 1 - row.flow(speed=8, direction=270, model=model).turbine_speed[1] / 8
    assert deficit == pytest.approx((1 - np.sqrt(1 - 0.806)) / 4, rel=0.02)
    for roles in ({"blockage": "rathmann"}, {"deflection": "jimenez"}, {"rotor_average": [(0, 0.5, 1), (0, -0.5, 1)]}):
        assert row.aep(model=WakeModel(**roles)).aep_gwh > 0


def test_the_gradient_is_that_of_finite_differences(row):
    energy, (x, y) = row.energy(model="bastankhah2014"), (row.x, row.y)
    step = np.array([0, 0, 1e-4])
    assert energy(x, y) == row.aep().aep_gwh
    assert energy.gradient(x, y)[1, 2] == pytest.approx((energy(x, y + step) - energy(x, y - step)) / 2e-4, rel=1e-5)
    assert energy.loss(np.r_[x, y])[1].tolist() == (-energy.gradient(x, y)).ravel().tolist()


def test_a_study_file_gives_keywords():
    settings, files = leeward.read_study(FIXTURES / "studies/version-1.yaml")
    assert files["receptors"].endswith("houses.csv") and "min_spacing" in settings
