"""On a real scheduler with worker processes, the same bits as in one process."""

import os
import signal
import time

import leeward
import pytest
from conftest import timeless
from distributed import Client, LocalCluster
from leeward import distributed

SEARCH = {"min_spacing": 2, "evaluations": 20_000, "starts": 6}
RANS = {"model": "rans-marching", "cells_per_diameter": 4, "rans_directions": 6, "rans_speeds": 2}


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize("workers", [1, 3])
def test_each_job_that_divides_gives_the_same_bits(client, workers, sixteen, row):
    client.cluster.scale(workers)
    client.wait_for_workers(workers)
    jobs = [
        (sixteen, "optimize", SEARCH, 6),
        (row, "aep", RANS, 6),
        (row, "storage", {"realisations": 5000}, 3),
        (row, "aep", {}, 1),
    ]
    for project, job, settings, parts in jobs:
        assert len(project.parts(job, **settings)) == parts
        assert timeless(distributed.run(client, project, job, **settings)) == timeless(
            getattr(project, job)(**settings)
        )


def test_a_sweep_keeps_its_order(client, row):
    over = {"model": ["jensen", "niayifar2016"], "ti": [0.05, 0.1, 0.15]}
    outcomes = distributed.sweep(client, row, "aep", over)
    assert list(map(timeless, outcomes)) == list(map(timeless, row.sweep("aep", over)))
    assert outcomes[4].aep_gwh == row.aep(model="niayifar2016", ti=0.1).aep_gwh


def test_workers_need_no_files_and_their_errors_keep_their_type(client, row, tmp_path):
    row.with_boundary(leeward.Circle(400, 0, 600)).save(tmp_path / "farm.yaml")
    project = leeward.Project.open(tmp_path / "farm.yaml")
    (tmp_path / "farm.yaml").unlink()
    assert distributed.run(client, project, "aep").aep_gwh == project.aep().aep_gwh
    with pytest.raises(leeward.SettingError, match="give speed"):
        distributed.run(client, project, "flow")


def test_a_worker_that_is_killed_midway_changes_no_bit(client, sixteen, tmp_path):
    parent, mark, calls = os.getpid(), tmp_path / "killed", []

    def energy(layout):
        calls.append(None)
        if os.getpid() != parent and len(calls) == 50:
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return layout.aep_gwh
            os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(60)
        return layout.aep_gwh

    settings = {"maximize": energy, "min_spacing": 2, "evaluations": 150, "starts": 4, "directions": "as-given"}
    outcome = distributed.run(client, sixteen, "optimize", **settings)
    assert mark.exists() and timeless(outcome) == timeless(sixteen.optimize(**settings))
