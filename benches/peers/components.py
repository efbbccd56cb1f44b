"""Writes fixtures/components.json: a small farm solved by PyWake and FLORIS with each component.

    components.py > fixtures/components.json
"""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from py_wake import deficit_models as deficits
from py_wake import rotor_avg_models as averages
from py_wake import turbulence_models as added
from py_wake.deficit_models.rathmann import Rathmann
from py_wake.deficit_models.utils import ct2a_madsen, ct2a_mom1d
from py_wake.deflection_models import JimenezWakeDeflection
from py_wake.flow_map import Points
from py_wake.ground_models import Mirror
from py_wake.superposition_models import LinearSum, MaxSum, SqrMaxSum, SquaredSum
from py_wake.turbulence_models.stf import IECWeight
from py_wake.wind_farm_models import All2AllIterative, PropagateDownwind
from wake_tools import floris_model, pywake_parts, read_case

CASE = replace(
    read_case(str(Path(__file__).parents[2] / "fixtures/cases/hornsrev1.yaml")),
    x=np.array([0.0, 430, 910, 1350, 180, 700, 1180]),
    y=np.array([0.0, 25, -40, 10, 310, 350, 290]),
    directions=np.array([270.0, 263.0, 97.0, 215.0]),
    speeds=np.array([7.3, 11.6]),
)
YAW = np.array([25.0, -15, 10, 0, -20, 20, 5])
LIMITS = np.array([3e5, 9e6, 1e6, 9e6, 4e5, 9e6, 9e6])
MAP = np.array([[200.0, 20], [-150, 10], [1000, 300], [2000, -60]])


def by_case(values: np.ndarray) -> list[list[float]]:
    """PyWake's [turbine, direction, speed] as [flow case, turbine], to eleven digits."""
    return [[float(f"{value:.11g}") for value in row] for row in np.reshape(values, (len(values), -1)).T]


def bell(**options: Any) -> Any:
    return deficits.BastankhahGaussianDeficit(**{"ct2a": ct2a_mom1d, "k": 0.04} | options)


def pywake(deficit: Any, total: Any = None, yaw: Any = 0, **roles: Any) -> dict[str, Any]:
    solver = All2AllIterative if "blockage_deficitModel" in roles else PropagateDownwind
    model = solver(*pywake_parts(CASE), deficit, total or SquaredSum(), **roles)
    solved = model(CASE.x, CASE.y, wd=CASE.directions, ws=CASE.speeds, yaw=yaw, tilt=0)
    field = solved.flow_map(Points(MAP[:, 0], MAP[:, 1], np.full(len(MAP), 60.0)), wd=CASE.directions, ws=CASE.speeds)
    results = {"speed": solved.WS_eff, "power": solved.Power, "map": field.WS_eff.transpose("i", ...)}
    if "turbulenceModel" in roles:
        results["intensity"] = solved.TI_eff
    return {key: by_case(value.values) for key, value in results.items()}


def blocked(model: Any) -> dict[str, Any]:
    return pywake(bell(), LinearSum(), blockage_deficitModel=model(ct2a=ct2a_mom1d))


def floris(curl: bool, operation: str = "cosine-loss", **controls: np.ndarray) -> dict[str, Any]:
    model = floris_model(CASE, curl, operation)
    model.set(**{key: np.tile(row, (model.n_findex, 1)) for key, row in controls.items()})
    model.run()
    # Where the edge of its 2 D window cuts a rotor, FLORIS gives that rotor two intensities, and casts
    # a different wake on each side of every rotor behind. Such cases have no counterpart.
    spread = np.ptp(model.core.flow_field.turbulence_intensity_field_sorted, axis=(2, 3)).max(axis=1)
    even = np.flatnonzero(spread < 1e-9)
    return {"cases": even.tolist(), "power": by_case(model.get_turbine_powers()[even].T)}


def main() -> None:
    iec = added.STF2017TurbulenceModel(addedTurbulenceSuperpositionModel=SqrMaxSum(), weight_function=IECWeight())
    results = {
        "maximum": pywake(bell(), MaxSum()),
        "madsen": pywake(bell(ct2a=ct2a_madsen)),
        "mirror": pywake(bell(groundModel=Mirror())),
        "grid": pywake(bell(rotorAvgModel=averages.EqGridRotorAvg(4))),
        "gaussian overlap": pywake(bell(rotorAvgModel=averages.GaussianOverlapAvgModel())),
        "frandsen2005": pywake(bell(), turbulenceModel=added.STF2005TurbulenceModel()),
        "frandsen2017": pywake(bell(), turbulenceModel=added.STF2017TurbulenceModel()),
        "iec61400": pywake(bell(), turbulenceModel=iec),
        "larsen": pywake(bell(), turbulenceModel=added.GCLTurbulence()),
        "self-similar": blocked(deficits.SelfSimilarityDeficit),
        "self-similar 2020": blocked(deficits.SelfSimilarityDeficit2020),
        "rankine": blocked(deficits.RankineHalfBody),
        "rathmann": blocked(Rathmann),
        "jimenez": pywake(bell(), yaw=YAW, deflectionModel=JimenezWakeDeflection(N=2000)),
        "gauss yawed": floris(False, yaw_angles=YAW),
        "gch": floris(True),
        "gch yawed": floris(True, yaw_angles=YAW),
        "gch derated": floris(True, "simple-derating", power_setpoints=LIMITS),
    }
    inputs = {"x": CASE.x, "y": CASE.y, "directions": CASE.directions, "speeds": CASE.speeds}
    inputs |= {"yaw_degrees": YAW, "power_limits": LIMITS, "map": MAP}
    entries = {key: value.tolist() for key, value in inputs.items()} | {"results": results}
    print(json.dumps({"source": "PyWake 2.6.20 and FLORIS 4.7, by benches/peers/components.py"} | entries))


if __name__ == "__main__":
    main()
