"""TopFarm's SLSQP, with PyWake's exact gradients, on IEA Wind Task 37 case 1.

    topfarm_slsqp.py TURBINES

Prints JSON: the final AEP, the seconds of the search, and each feasible AEP with its time.
The file is not called topfarm.py, because it would then hide the package.
"""

import contextlib
import json
import sys
import tempfile
import time
import warnings

import numpy as np
from py_wake.literature.iea37_case_study1 import IEA37CaseStudy1
from py_wake.utils.gradients import autograd
from scipy.spatial.distance import pdist
from topfarm import TopFarmProblem
from topfarm.constraint_components.boundary import CircleBoundaryConstraint
from topfarm.constraint_components.spacing import SpacingConstraint
from topfarm.cost_models.cost_model_wrappers import CostModelComponent
from topfarm.easy_drivers import EasyScipyOptimizeDriver

RADIUS = {16: 1300.0, 36: 2000.0, 64: 3000.0}
SPACING = 260.0
# Generous to the peer: its steps along a round border leave the site a little.
TOLERANCE = 1.0


def search(turbines: int, cost: CostModelComponent | None = None) -> dict[str, object]:
    """The search by PyWake's energy, or by another `cost` in MWh, which leaves no history."""
    model = IEA37CaseStudy1(turbines)
    wind = {"wd": np.arange(16) * 22.5, "ws": [9.8]}
    history: list[tuple[float, float]] = []

    def aep_mwh(x: np.ndarray, y: np.ndarray) -> float:
        mwh = 1e3 * float(model.aep(x, y, **wind))
        inside = np.hypot(x, y).max() <= RADIUS[turbines] + TOLERANCE
        if inside and pdist(np.c_[x, y]).min() >= SPACING - TOLERANCE:
            history.append((time.perf_counter(), mwh))
        return mwh

    def gradient(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        gwh_per_metre = model.aep_gradients(autograd, ["x", "y"], x=x, y=y, **wind)
        return np.asarray(1e3 * np.asarray(gwh_per_metre))

    x, y = model.site.initial_position.T
    cost = cost or CostModelComponent(
        ["x", "y"], turbines, aep_mwh, gradient, output_keys=["aep"], maximize=True
    )
    problem = TopFarmProblem(
        {"x": x, "y": y},
        cost,
        constraints=[
            SpacingConstraint(SPACING),
            CircleBoundaryConstraint((0, 0), RADIUS[turbines]),
        ],
        driver=EasyScipyOptimizeDriver(optimizer="SLSQP", maxiter=200, tol=1e-8, disp=False),
        expected_cost=1e-1,
    )
    history.clear()
    start = time.perf_counter()
    _, state, _ = problem.optimize()
    seconds = time.perf_counter() - start
    steps = [(moment - start, mwh) for moment, mwh in history]
    best, last = max((mwh for _, mwh in steps), default=None), aep_mwh(state["x"], state["y"])
    return {"aep_mwh": best, "last_mwh": last, "seconds": seconds, "history": steps}


if __name__ == "__main__":
    warnings.filterwarnings("ignore")
    # OpenMDAO writes reports into the working directory.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        answer = search(int(sys.argv[1]))
    print(json.dumps(answer))
