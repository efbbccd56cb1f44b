"""The peers' own objects give the peers' own numbers."""

import numpy as np
import pytest
from floris import FlorisModel, WindRose
from leeward import Note, peers
from py_wake.deficit_models.gaussian import BastankhahGaussian, BastankhahGaussianDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.examples.data.dtu10mw import DTU10MW
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
from py_wake.examples.data.ParqueFicticio import ParqueFicticioSite
from py_wake.site.shear import PowerShear
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbines
from scipy.optimize import minimize
from topfarm import TopFarmProblem
from topfarm.constraint_components.boundary import CircleBoundaryConstraint
from topfarm.constraint_components.spacing import SpacingConstraint
from topfarm.easy_drivers import EasyScipyOptimizeDriver

pytestmark = pytest.mark.filterwarnings("ignore")


def by_pywake(site, turbines, x, y, **options):
    model = PropagateDownwind(site, turbines, BastankhahGaussianDeficit(ct2a=ct2a_mom1d, k=0.04), SquaredSum())
    return model(x, y, **options).aep().sum(["wd", "ws"]).values


def test_pywakes_horns_rev():
    site = Hornsrev1Site()
    x, y = site.initial_position[:24].T
    ours = peers.from_pywake(site, V80(), x, y).aep(model="bastankhah2014")
    assert ours.turbine_aep_gwh == pytest.approx(by_pywake(site, V80(), x, y), rel=1e-6)


def test_pywakes_mixed_types_in_shear():
    site, turbines = (
        Hornsrev1Site(shear=PowerShear(h_ref=70, alpha=0.1)),
        WindTurbines.from_WindTurbine_lst([V80(), DTU10MW()]),
    )
    x, y, options = [0, 700, 1500], [0, 50, 0], {"type": [0, 1, 0], "wd": np.arange(0, 360, 5), "ws": np.arange(4, 23)}
    ours = peers.from_pywake(site, turbines, x, y, **options).aep(model="bastankhah2014")
    assert ours.turbine_aep_gwh == pytest.approx(by_pywake(site, turbines, x, y, **options), rel=1e-5)


def test_pywakes_terrain_comes_over_with_a_note():
    site = ParqueFicticioSite()
    x, y = site.initial_position.T
    with pytest.warns(Note, match="not turned"):
        project = peers.from_pywake(site, V80(), x, y)
    free = BastankhahGaussian(site, V80())(x, y).aep(with_wake_loss=False).sum(["wd", "ws"]).values
    assert project.aep().turbine_gross_aep_gwh == pytest.approx(free, rel=0.02)


def test_floriss_model_with_its_rose():
    model = FlorisModel("defaults")
    frequencies = np.arange(1.0, 25).reshape(8, 3)
    rose = WindRose(np.arange(8) * 45.0, np.array([6.0, 9, 12]), 0.06, freq_table=frequencies / frequencies.sum())
    model.set(layout_x=[0, 700, 1400], layout_y=[0, 0, 0], wind_data=rose)
    model.run()
    assert peers.from_floris(model).aep().aep_gwh == pytest.approx(model.get_farm_AEP() / 1e9, rel=1e-3)


def test_scipy_and_topfarm_climb_the_gradient(sixteen, tmp_path, monkeypatch):
    energy, start = sixteen.energy(model="iea37"), np.r_[sixteen.x, sixteen.y]
    found = minimize(energy.loss, start, jac=True, method="L-BFGS-B", bounds=[(-1300, 1300)] * 32)
    assert -found.fun > 400

    monkeypatch.chdir(tmp_path)
    limits = [SpacingConstraint(260), CircleBoundaryConstraint((0, 0), 1300)]
    driver = EasyScipyOptimizeDriver(optimizer="SLSQP", maxiter=200, tol=1e-8, disp=False)
    cost = peers.topfarm_cost(energy, scale=1e3)
    problem = TopFarmProblem(
        {"x": sixteen.x, "y": sixteen.y}, cost, constraints=limits, driver=driver, expected_cost=0.1
    )
    _, state, _ = problem.optimize()
    # The start makes 366.9 GWh, and the entries of IEA Wind Task 37 from 388 on.
    assert energy(state["x"], state["y"]) > 388
