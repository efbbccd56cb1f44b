"""Times the Python package: a call, TopFarm with our energy, and Dask.

    package.py call SYSTEM | topfarm TURBINES | dask

Prints JSON.
"""

import contextlib
import json
import sys
import tempfile
import time
import timeit
import warnings
from typing import Any

import leeward
from dask.distributed import Client
from leeward import distributed, peers
from topfarm_slsqp import search

# Sixteen starts of about a second each.
SEARCH: dict[str, Any] = {
    "model": "iea37",
    "min_spacing": 2,
    "evaluations": 1_000_000,
    "starts": 16,
    "directions": "as-given",
}
TINY_PARTS = 1000


def call(system: str) -> dict[str, float]:
    leeward.set_threads(1)
    project = leeward.Project.open(system)
    return {"seconds": min(timeit.repeat(lambda: project.aep(model="iea37").aep_gwh, number=1, repeat=5000))}


def topfarm(turbines: int) -> dict[str, object]:
    leeward.set_threads(1)
    energy = leeward.Project.dataset(f"iea37_{turbines}").energy(model="iea37")
    # OpenMDAO writes reports into the working directory.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        theirs, ours = search(turbines), search(turbines, peers.topfarm_cost(energy, scale=1e3))
    return {
        f"{name}_{key}": run[key]
        for name, run in (("theirs", theirs), ("ours", ours))
        for key in ("seconds", "last_mwh")
    }


def dask() -> dict[str, float]:
    project, seconds = leeward.Project.dataset("iea37_16"), {}
    for workers in (1, 2):
        with Client(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
            distributed.run(client, project, "optimize", **(SEARCH | {"evaluations": 100}))
            start = time.perf_counter()
            distributed.run(client, project, "optimize", **SEARCH)
            seconds[f"on_{workers}"] = time.perf_counter() - start
            # The scheduler shares this process with the client, so its time is all that does not divide.
            start, serial = time.perf_counter(), time.process_time()
            distributed.run(client, project, "optimize", **(SEARCH | {"evaluations": 1, "starts": TINY_PARTS}))
            seconds[f"part_on_{workers}"] = (time.perf_counter() - start) / TINY_PARTS
            seconds["serial_part"] = (time.process_time() - serial) / TINY_PARTS
    return seconds


if __name__ == "__main__":
    warnings.filterwarnings("ignore")
    task, *arguments = sys.argv[1:]
    print(
        json.dumps(
            call(arguments[0]) if task == "call" else topfarm(int(arguments[0])) if task == "topfarm" else dask()
        )
    )
