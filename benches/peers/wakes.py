"""Times a preset's annual energy in PyWake or FLORIS, or FLORIS's yaw optimisation.

    wakes.py SYSTEM.yaml PRESET REPEATS EVERY     every EVERY-th direction
    wakes.py SYSTEM.yaml yaw SPEED DIRECTION...

Prints JSON. `seconds` is the fastest solve, without imports and reading.
"""

from __future__ import annotations

import json
import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np
from wake_tools import GWH_PER_WATT, Case, floris_model, pywake_preset, read_case


def energy(case: Case, preset: str, repeats: int) -> dict[str, Any]:
    """Each turbine's energy, and the time that it took."""
    model = floris_model(case) if preset == "gch" else pywake_preset(case, preset)
    # In pieces where all directions at once would not fit in memory.
    pieces = {"wd_chunks": 12} if len(case.x) > 300 or "blockage" in preset else {}
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        if preset == "gch":
            model.run()
            watts = case.probability.ravel() @ model.get_turbine_powers()
        else:
            solved = model(case.x, case.y, wd=case.directions, ws=case.speeds, return_simulationResult=False, **pieces)
            watts = np.einsum("ilk,lk->i", solved[2], case.probability)
        times.append(time.perf_counter() - start)
    return {"turbine_aep_gwh": (watts * GWH_PER_WATT).tolist(), "seconds": min(times)}


def steering(case: Case) -> dict[str, Any]:
    """The angles that FLORIS's serial refinement finds within 0 to 25°, and their gain."""
    from floris.optimization.yaw_optimization.yaw_optimizer_sr import YawOptimizationSR

    search = YawOptimizationSR(floris_model(case), minimum_yaw_angle=0.0, maximum_yaw_angle=25.0)
    start = time.perf_counter()
    found = search.optimize(print_progress=False)
    return {
        "seconds": time.perf_counter() - start,
        "gain": found["farm_power_opt"].sum() / found["farm_power_baseline"].sum() - 1,
        "yaw_degrees": np.vstack(found["yaw_angles_opt"]).tolist(),
    }


def main(path: str, task: str, *numbers: str) -> None:
    case = read_case(path)
    if task == "yaw":
        winds = np.array(numbers, float)
        print(json.dumps(steering(replace(case, speeds=winds[:1], directions=winds[1:]))))
        return
    repeats, every = map(int, numbers)
    thinned = replace(case, directions=case.directions[::every], probability=case.probability[::every])
    print(json.dumps(energy(thinned, task, repeats)))


if __name__ == "__main__":
    main(*sys.argv[1:])
