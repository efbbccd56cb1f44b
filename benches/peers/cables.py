"""Routes one farm with OptiWindNet's hybrid genetic search. The problem is JSON in the first argument."""

import json
import sys
import time

import numpy as np
from optiwindnet.api import HGSRouter, WindFarmNetwork


def main() -> None:
    problem = json.loads(sys.argv[1])
    network = WindFarmNetwork(
        cables=problem["capacity"],
        turbinesC=np.array(problem["turbines"], dtype=float),
        substationsC=np.array([problem["substation"]], dtype=float),
    )
    start = time.perf_counter()
    network.optimize(router=HGSRouter(time_limit=problem["seconds"], seed=0))
    seconds = time.perf_counter() - start
    # The length includes the detours; "D" counts their bends.
    print(json.dumps({"length_m": network.length(), "detours": network.G.graph.get("D", 0), "seconds": seconds}))


if __name__ == "__main__":
    main()
