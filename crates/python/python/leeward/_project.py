"""A whole case, and the jobs that can be run on it."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, Unpack, cast, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike

from . import _fields, _keywords, _native
from ._arrays import Floats, Path, numbers, seconds
from ._errors import warn_all
from ._figure import Figure
from ._layout import Constraint, Energy, Objective
from ._models import WakeModel
from ._native import Project as Native
from ._outcomes import (
    AepOutcome,
    CablesOutcome,
    FlowOutcome,
    NoiseOutcome,
    OptimizeOutcome,
    ReportOutcome,
    StorageOutcome,
    WindOutcome,
    YawOutcome,
)
from ._parts import Parts
from ._progress import Progress
from ._site import stored_outline, stored_points, stored_receptors
from ._turbine import Turbine, Turbines, stored_farm
from ._wind import Wind


class Project:
    """A whole case: the turbines, where they may stand, the wind, the model, substations and houses.

    It never changes: each `with_` method gives another. It pickles whole, and needs none of its files again.

    Every job takes its command's flags as keywords, and `progress`: True for a bar, False for none, or a function of
    the fraction done and a few words. What a job assumes is issued as a `Note`. Ctrl-C ends it; the
    KeyboardInterrupt of a search has the best so far as its `outcome`.
    """

    _native: Native

    def __init__(
        self,
        turbine: Turbines,
        layout: Any,
        wind: Wind | None = None,
        *,
        types: ArrayLike | None = None,
        name: str = "farm",
    ) -> None:
        """A project from values in memory.

        `layout` has a row of x and y in metres for each turbine, or is a table with those columns. With a list or a
        dict of turbines, `types` or the layout's column `type` has each one's index or key.
        """
        self._native = Native.of_farm(name, stored_farm(turbine, layout, types))
        if wind is not None:
            self._native = self.with_wind(wind)._native

    @classmethod
    def _of(cls, native: Native) -> Self:
        project = cls.__new__(cls)
        project._native = native
        return project

    @classmethod
    def open(cls, system: Path | None = None, **inputs: Unpack[_fields.Inputs]) -> Self:
        """Reads a windIO system, a FLORIS input or an IEA 37 case; or separate files, which also replace its parts."""
        return cls._of(Native.load(_keywords.stored_inputs({"system": system, **inputs})))

    @classmethod
    def dataset(cls, name: str) -> Self:
        """A built-in farm: `horns_rev_1`, `lillgrund`, `kentish_flats`, `iea37_16`, `iea37_case_4` and others."""
        return cls._of(Native.dataset(name))

    @classmethod
    def of_measured_power(cls, time: ArrayLike, power_mw: ArrayLike, rated_mw: float) -> Self:
        """A project of a plant's power in time alone, with NaN for a gap, for `storage`."""
        watts = [1e6 * megawatts for megawatts in numbers(power_mw, "power_mw")]
        return cls._of(Native.of_measured_power(seconds(time), watts, 1e6 * rated_mw))

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = Native.from_bytes(state)

    @property
    def name(self) -> str:
        return self._native.name()

    @property
    def notes(self) -> list[str]:
        """What was assumed in reading. Each job repeats these."""
        return self._native.notes()

    @property
    def turbine_names(self) -> list[str]:
        return self._native.turbines()[0]

    @property
    def x(self) -> Floats:
        """Each turbine's easting, in metres."""
        return np.array(self._native.turbines()[1])

    @property
    def y(self) -> Floats:
        """Each turbine's northing, in metres."""
        return np.array(self._native.turbines()[2])

    def _with(self, part: str, value: Any) -> Self:
        return self._of(self._native.with_part(part, value))

    def with_positions(self, x: ArrayLike, y: ArrayLike) -> Self:
        """With its turbines moved."""
        return self._with("positions", (numbers(x, "x"), numbers(y, "y")))

    def with_wind(self, wind: Wind) -> Self:
        """In another wind."""
        if not isinstance(wind, Wind):
            raise TypeError("wind must be a Wind; Wind.from_table takes a DataFrame")
        return self._with("wind", wind._stored)

    def with_model(self, model: WakeModel | str) -> Self:
        """With another wake model, which a job's `model` overrules."""
        return self._with("model", (WakeModel(model) if isinstance(model, str) else model)._stored)

    def with_boundary(self, *parcels: Any) -> Self:
        """With other parcels in which turbines may stand: each a `Circle`, or corners in the form of a layout."""
        return self._with("boundaries", [stored_outline(parcel) for parcel in parcels])

    def with_exclusions(self, *zones: Any) -> Self:
        """With more zones in which turbines may not stand."""
        return self._with("exclusions", [stored_outline(zone) for zone in zones])

    def with_substations(self, places: Any) -> Self:
        """With other substations, in the form of a layout."""
        return self._with("substations", stored_points(places, "substations"))

    def with_receptors(self, places: Any, *, height: ArrayLike, limit_dba: ArrayLike | None = None) -> Self:
        """With other receptors of noise, at this `height`. A table's `name`, `height` and `limit_dba` come first."""
        return self._with("receptors", stored_receptors(places, height, limit_dba))

    def with_neighbour(self, turbine: Turbines, layout: Any, *, types: ArrayLike | None = None) -> Self:
        """Beside one more farm, which casts wakes and has no part in any result."""
        return self._with("neighbour", stored_farm(turbine, layout, types))

    def with_candidate(self, turbine: Turbine) -> Self:
        """With one more type of turbine that a search may choose."""
        return self._with("candidate", turbine._stored)

    def with_roughness(self, metres: float) -> Self:
        """On ground of this roughness length, which the flow solvers take."""
        return self._with("roughness", float(metres))

    def save(self, path: Path) -> None:
        """Writes it as a windIO system."""
        warn_all(self._native.save(path))

    def figure(self) -> Figure:
        """A map of the turbines on their site."""
        return Figure(self._native.map(None))

    def _repr_svg_(self) -> str | None:
        try:
            return self.figure().svg
        except ValueError:
            return None

    def __repr__(self) -> str:
        return f"<Project {self.name!r}>"

    def _run(self, job: str, keywords: Mapping[str, Any], progress: Progress) -> Any:
        return Parts._of(self, job, keywords)._run_whole(progress)

    def aep(self, *, progress: Progress = None, **settings: Unpack[_fields.AepJob]) -> AepOutcome:
        """The annual energy, the wake loss, and with losses and uncertainties P50 and P90."""
        return cast(AepOutcome, self._run("aep", settings, progress))

    def flow(
        self,
        *,
        airfoil: Path | None = None,
        blade_count: int | None = None,
        progress: Progress = None,
        **settings: Unpack[_fields.FlowJob],
    ) -> FlowOutcome:
        """The flow in one wind, by any model. `points` and `blades` may be files."""
        keywords = {**settings, "airfoil": airfoil, "blade_count": blade_count}
        return cast(FlowOutcome, self._run("flow", keywords, progress))

    def optimize(
        self,
        *,
        maximize: Objective | None = None,
        minimize: Objective | None = None,
        constraints: Sequence[Constraint] | Constraint = (),
        progress: Progress = None,
        **settings: Unpack[_fields.OptimizeJob],
    ) -> OptimizeOutcome:
        """Searches for a better layout.

        `maximize` or `minimize` may be a function of a `Layout`, whose value is then the outcome's `objective_value`.
        Each of `constraints` is such a function too, of one number or several, none of which may exceed zero.
        """
        keywords = {**settings, "maximize": maximize, "minimize": minimize, "constraints": constraints}
        return cast(OptimizeOutcome, self._run("optimize", keywords, progress))

    optimise = optimize

    def yaw(self, *, progress: Progress = None, **settings: Unpack[_fields.YawJob]) -> YawOutcome:
        """The yaw angles that steer the wakes for the most energy."""
        return cast(YawOutcome, self._run("yaw", settings, progress))

    def cables(self, *, progress: Progress = None, **settings: Unpack[_fields.CablesJob]) -> CablesOutcome:
        """Routes the cables from the turbines to the substations."""
        return cast(CablesOutcome, self._run("cables", settings, progress))

    def noise(self, *, progress: Progress = None, **settings: Unpack[_fields.NoiseJob]) -> NoiseOutcome:
        """The sound levels at the receptors."""
        return cast(NoiseOutcome, self._run("noise", settings, progress))

    def storage(self, *, progress: Progress = None, **settings: Unpack[_fields.StorageJob]) -> StorageOutcome:
        """The battery that smooths the farm's power."""
        return cast(StorageOutcome, self._run("storage", settings, progress))

    def wind(self, *, progress: Progress = None, **settings: Unpack[_fields.WindJob]) -> WindOutcome:
        """A summary of the wind."""
        return cast(WindOutcome, self._run("wind", settings, progress))

    def report(self, *, progress: Progress = None, **settings: Unpack[_fields.ReportJob]) -> ReportOutcome:
        """One HTML page with inputs, results and figures."""
        return cast(ReportOutcome, self._run("report", settings, progress))

    def energy(self, **settings: Unpack[_fields.FlowSettings]) -> Energy:
        """The energy as a function of the positions, with its exact gradient, for SciPy or TopFarm."""
        parts = Parts._of(self, "aep", settings)
        return Energy(parts._project, parts._job.keys)

    def parts(self, job: str, **settings: Any) -> Parts:
        """The `job` of this name, such as "optimize", in independent parts."""
        return Parts._of(self, job, settings)

    def sweep(self, job: str, over: Mapping[str, Iterable[Any]], **settings: Any) -> list[Any]:
        """The outcomes of `job` with every combination of the values in `over`. The last changes fastest."""
        return [one._run_whole(None) for one in self.parts(job, **settings)._swept(over)]


def read_study(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords of a study file: those for `Project.optimize`, and those for `Project.open`."""
    settings, files = _native.read_study(path)
    return _keywords.changed("optimize", settings), _keywords.changed("inputs", files)


def _describe_keywords() -> None:
    """Adds each method's keywords to its docstring."""
    for attribute in {value for value in vars(Project).values() if inspect.isroutine(value)}:
        method = getattr(attribute, "__func__", attribute)
        for unpacked in getattr(method, "__annotations__", {}).values():
            if get_origin(unpacked) is Unpack:
                keywords = get_args(unpacked)[0].__annotations__.items()
                lines = (f"    {keyword}: {get_args(kind)[1]}" for keyword, kind in keywords)
                method.__doc__ = "\n".join([inspect.cleandoc(method.__doc__ or ""), "", "Keywords:", *lines])


_describe_keywords()
