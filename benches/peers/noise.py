"""Times a noise map by PyWake's ISO 9613 model. The problem is JSON in the first argument."""

import json
import sys
import time

import numpy as np
from py_wake.noise_models.iso import ISONoiseModel

# The exact midband frequencies, at which the standard takes the absorption of the air.
FREQUENCIES = 1000.0 * 10.0 ** (0.3 * np.arange(-4, 4))


def main() -> None:
    problem = json.loads(sys.argv[1])
    x, y = np.array(problem["x"]), np.array(problem["y"])
    east, north = (axis.ravel() for axis in np.meshgrid(problem["xs"], problem["ys"]))
    power = np.tile(problem["octaves_dba"], (len(x), 1))
    times = []
    for _ in range(problem["repeats"]):
        start = time.perf_counter()
        model = ISONoiseModel(x, y, problem["hub_height"], FREQUENCIES, power)
        total, _ = model(east, north, problem["height"], 101325.0, 10.0, 70.0, problem["ground_factor"])
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "level_dba": total.ravel().tolist()}))


if __name__ == "__main__":
    main()
