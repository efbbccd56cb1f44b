"""Wind farm design: wakes, energy yield, layout optimisation, batteries, cables and noise.

A `Project` holds a whole case, and has one method for each job. Keywords and results have the names that the
command line has, with underscores.

>>> import leeward
>>> round(leeward.Project.dataset("horns_rev_1").aep().aep_gwh, 1)
692.4

`leeward.peers` takes input from PyWake and FLORIS, and `leeward.distributed` runs jobs on a Dask cluster.
"""

from . import distributed, peers
from ._errors import ComputationError, FileError, InputError, InternalError, LeewardError, Note, SettingError
from ._figure import Figure
from ._layout import Energy, Layout
from ._models import WakeModel
from ._native import VERSION, set_threads
from ._outcomes import (
    AepOutcome,
    CablesOutcome,
    FlowOutcome,
    NoiseOutcome,
    OptimizeOutcome,
    Outcome,
    ReportOutcome,
    StorageOutcome,
    WindOutcome,
    YawOutcome,
)
from ._parts import Parts
from ._project import Project, read_study
from ._site import Circle
from ._turbine import Turbine
from ._wind import Wind

__version__ = VERSION

__all__ = [
    "AepOutcome",
    "CablesOutcome",
    "Circle",
    "ComputationError",
    "Energy",
    "Figure",
    "FileError",
    "FlowOutcome",
    "InputError",
    "InternalError",
    "Layout",
    "LeewardError",
    "NoiseOutcome",
    "Note",
    "OptimizeOutcome",
    "Outcome",
    "Parts",
    "Project",
    "ReportOutcome",
    "SettingError",
    "StorageOutcome",
    "Turbine",
    "WakeModel",
    "Wind",
    "WindOutcome",
    "YawOutcome",
    "distributed",
    "peers",
    "read_study",
    "set_threads",
]
