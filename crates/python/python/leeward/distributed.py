"""Jobs on a Dask cluster.

A job divides into parts that depend on the job alone, so its outcome has the same bits on any number of workers as in
one process. Dask runs a part again if its worker dies. The project goes to each worker once, and workers need none of
its files.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from ._parts import Job, Parts
from ._project import Project

__all__ = ["run", "sweep"]


def run(client: Any, project: Project, job: str, *, threads: int = 1, **settings: Any) -> Any:
    """The outcome of `getattr(project, job)(**settings)`, with its parts run by a Dask `client`.

    | Job | A part is |
    |---|---|
    | `optimize` with `starts` | A start |
    | `aep` by RANS or LES | A direction |
    | `storage` on simulated wind | 2000 realisations |
    | Any other | The whole job |

    Each part runs on so many `threads`, and takes one of its worker's slots.
    """
    return _run_all(client, [project.parts(job, **settings)], threads)[0]


def sweep(
    client: Any, project: Project, job: str, over: Mapping[str, Iterable[Any]], *, threads: int = 1, **settings: Any
) -> list[Any]:
    """The outcomes of `project.sweep(job, over, **settings)`, with the parts of all its jobs run side by side."""
    return _run_all(client, project.parts(job, **settings)._swept(over), threads)


def _unpack(state: bytes) -> Project:
    project = Project.__new__(Project)
    project.__setstate__(state)
    return project


def _run_part(task: tuple[Job, int], project: Project, threads: int) -> bytes:
    job, index = task
    return job.run_part(project, index, threads)


def _run_all(client: Any, jobs: list[Parts], threads: int) -> list[Any]:
    # Counting refuses a bad job before anything is sent.
    counts = [len(job) for job in jobs]
    tasks = [(parts._job, index) for parts, count in zip(jobs, counts, strict=True) for index in range(count)]
    # As a task's result, unlike scattered data, the project outlives every worker and waits for the first.
    project = client.submit(_unpack, jobs[0]._project.__getstate__(), pure=False)
    futures = client.map(_run_part, tasks, project=project, threads=threads, pure=False)
    try:
        found = iter(client.gather(futures))
    finally:
        client.cancel([project, *futures])
    return [parts.merge([next(found) for _ in range(count)]) for parts, count in zip(jobs, counts, strict=True)]
