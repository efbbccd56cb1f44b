"""What the jobs give."""

import copy
import functools
import html
import importlib
import pathlib
import tempfile
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from . import _fields, _native
from ._arrays import Floats, Path
from ._errors import SettingError, warn_all
from ._figure import Figure

if TYPE_CHECKING:
    from ._project import Project


def _optional(package: str) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError:
        raise ImportError(f"this needs {package}: pip install {package}") from None


def _array(value: Any) -> Any:
    """A list of numbers, or of such lists of one length, as an array with NaN for None. Anything else as it is."""
    if not isinstance(value, list | tuple):
        return value
    try:
        array = np.array(value)
        is_numbers = array.dtype.kind in "if" or (
            array.dtype == object and all(entry is None or isinstance(entry, float) for entry in array.flat)
        )
    except ValueError:
        return value
    if not is_numbers or (array.size == 0):
        return value
    array = array.astype(float) if array.dtype == object else array
    array.flags.writeable = False
    return array


def _restored(job: str, data: bytes, project: "Project") -> "Outcome":
    return BY_JOB[job](_native.Outcome.from_bytes(job, data), project)


class Outcome:
    """A job's result. Its attributes are the keys that `--json` prints, with lists of numbers as arrays."""

    _job: ClassVar[str]
    # For each dimension, how the keys start whose first axis it is. The first dimension is the usual table's.
    _dimensions: ClassVar[dict[str, tuple[str, ...]]] = {}
    # The dimension of the second axis, for keys that have one.
    _second: ClassVar[dict[str, str]] = {}

    def __init__(self, native: _native.Outcome, project: "Project") -> None:
        self._native, self._project = native, project

    @functools.cached_property
    def _keys(self) -> dict[str, Any]:
        return self._native.keys()

    def __getattr__(self, name: str) -> Any:
        # A key that the job left out is None. Private names are never keys, and are asked for before `_keys` exists.
        kinds = getattr(_fields, f"{self._job.capitalize()}Outcome").__annotations__
        if name.startswith("_") or (name not in self._keys and name not in kinds):
            raise AttributeError(f"{type(self).__name__} has no {name!r}")
        value = self._keys.get(name)
        value = np.empty(0) if value == [] and kinds.get(name) is Floats else _array(value)
        self.__dict__[name] = value
        return value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._keys]

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._job, self._native.to_bytes(), self._project)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, in plain lists and numbers."""
        return copy.deepcopy(self._keys)

    def _scalars(self) -> dict[str, Any]:
        long = ("html", "picture", "snapshot")
        return {
            key: value for key, value in self._keys.items() if isinstance(value, int | float | str) and key not in long
        }

    def _columns(self, dimension: str) -> dict[str, Any]:
        keys = self._keys | (self._keys.get("les") or {})
        starts = self._dimensions[dimension]
        lists = {key: value for key, value in keys.items() if key.startswith(starts) and isinstance(value, list)}
        return {key: np.asarray(_array(value)) for key, value in lists.items() if value and "series" not in key}

    def to_pandas(self, by: str | None = None) -> Any:
        """A DataFrame with a row for each turbine, direction, receptor and so on, or for each entry of a list such as
        `checks`. `by` chooses among these. An outcome without rows gives its figures as one.
        """
        pandas = _optional("pandas")
        records = [
            key for key, value in self._keys.items() if isinstance(value, list) and value and isinstance(value[0], dict)
        ]
        by = by or next(iter(self._dimensions), None)
        if by is None:
            return pandas.DataFrame([self._scalars()])
        if by in records:
            return pandas.DataFrame(self._keys[by])
        if by not in self._dimensions:
            raise SettingError(f"by: there is no {by!r}; there are {', '.join([*self._dimensions, *records])}")
        table = pandas.DataFrame({key: values for key, values in self._columns(by).items() if values.ndim == 1})
        if by == "turbine":
            table.index = self._names(len(table))
        return table.rename_axis(by)

    def _names(self, count: int) -> list[str]:
        names = self._project.turbine_names
        return names if len(names) == count else [str(number) for number in range(1, count + 1)]

    def to_xarray(self) -> Any:
        """A Dataset of the arrays by their dimensions, and of the single figures."""
        variables: dict[str, Any] = {key: ((), value) for key, value in self._scalars().items()}
        for dimension in self._dimensions:
            for key, values in self._columns(dimension).items():
                variables[key] = ((dimension, self._second.get(key, "other"))[: values.ndim], values)
        dataset = _optional("xarray").Dataset(variables, attrs={"notes": self._keys["notes"]})
        return (
            dataset.assign_coords(turbine=self._names(dataset.sizes["turbine"]))
            if "turbine" in dataset.sizes
            else dataset
        )

    def _write(self, what: str, path: Path) -> None:
        warn_all(self._native.write(what, self._project._native, path))

    def _drawn(self, what: str) -> Figure:
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "figure.svg")
            self._write(what, path)
            return Figure(path.read_text(encoding="utf-8"))

    def _preview(self) -> Figure | None:
        return None

    def __repr__(self) -> str:
        shown = (
            f"{key}={value:.6g}" if isinstance(value, float) else f"{key}={value!r}"
            for key, value in self._scalars().items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        def row(key: str, value: Any) -> str:
            return f"<tr><th>{key}</th><td>{html.escape(f'{value:.6g}' if isinstance(value, float) else str(value))}</td></tr>"

        rows = "".join(row(key, value) for key, value in self._scalars().items())
        notes = "".join(f"<li>{html.escape(_native.as_keywords(note))}</li>" for note in self._keys["notes"])
        figure = self._preview()
        return f"<table>{rows}</table><ul>{notes}</ul>{figure.svg if figure else ''}"


class AepOutcome(Outcome, _fields.AepOutcome):
    """The annual energy."""

    _job = "aep"
    _dimensions: ClassVar = {"turbine": ("turbine_", "d_aep_"), "direction": ("direction_",)}

    def figure(self) -> Figure:
        """The farm, coloured by each turbine's energy."""
        return Figure(self._project._native.map(("AEP (GWh)", self._keys["turbine_aep_gwh"])))

    _preview = figure

    def write_turbines(self, path: Path) -> None:
        """Writes a row for each turbine, as CSV, JSON or GeoJSON."""
        self._write("turbines", path)

    def write_directions(self, path: Path) -> None:
        """Writes a row for each direction, as CSV or JSON."""
        self._write("directions", path)

    def write_power_series(self, path: Path) -> None:
        """Writes a row for each record, if the job had `power_series=True`."""
        self._write("records", path)


class FlowOutcome(Outcome, _fields.FlowOutcome):
    """The flow in one wind."""

    _job = "flow"
    _dimensions: ClassVar = {"turbine": ("turbine_",), "point": ("point_",)}

    def figure(self, *, snapshot: bool = False) -> Figure:
        """The plane of a job with `picture=True`, or the moment of one with `snapshot=True`."""
        return self._drawn("snapshot" if snapshot else "picture")

    def _preview(self) -> Figure | None:
        return self.figure() if self.picture else None

    def write_field(self, path: Path) -> None:
        """Writes the field of a job with `field=True`, for ParaView."""
        self._write("field", path)

    def write_power_series(self, path: Path) -> None:
        """Writes the power in time of a large-eddy simulation with `power_series=True`."""
        self._write("series", path)


class OptimizeOutcome(Outcome, _fields.OptimizeOutcome):
    """The best layout that was found. Further figures, such as `cable_length_m`, are attributes too."""

    _job = "optimize"
    _dimensions: ClassVar = {"turbine": ("x", "y")}

    @property
    def project(self) -> "Project":
        """The project with this layout."""
        return type(self._project)._of(self._native.apply(self._project._native))

    def figure(self) -> Figure:
        """The layout on its site."""
        return self.project.figure()

    _preview = figure

    def save(self, path: Path) -> None:
        """Writes the project with this layout as a windIO system."""
        self._write("layout", path)


class YawOutcome(Outcome, _fields.YawOutcome):
    """The yaw angles that steer the wakes."""

    _job = "yaw"
    _dimensions: ClassVar = {"case": ("direction", "speed", "yaw_degrees")}
    _second: ClassVar = {"yaw_degrees": "turbine"}

    def write_table(self, path: Path) -> None:
        """Writes a row for each flow case, as CSV or JSON."""
        self._write("angles", path)


class CablesOutcome(Outcome, _fields.CablesOutcome):
    """The collection network."""

    _job = "cables"
    _dimensions: ClassVar = {"edge": ("edge",)}
    _second: ClassVar = {"edges": "end"}

    def figure(self) -> Figure:
        """The network on its site."""
        return self._drawn("network")

    _preview = figure

    def save(self, path: Path) -> None:
        """Writes the project with these cables as a windIO system."""
        self._write("cables", path)


class NoiseOutcome(Outcome, _fields.NoiseOutcome):
    """The sound levels at the receptors."""

    _job = "noise"
    _dimensions: ClassVar = {
        "receptor": ("receptors", "level_dba", "limit_dba", "octave_", "turbine_"),
        "turbine": ("sound_power_dba", "modes"),
    }
    _second: ClassVar = {"octave_level_db": "octave", "turbine_level_dba": "turbine", "turbine_share": "turbine"}

    def figure(self) -> Figure:
        """The map of a job with `levels_on_map=True`."""
        return self._drawn("noise")

    def _preview(self) -> Figure | None:
        return self.figure() if self.map else None

    def write_map(self, path: Path) -> None:
        """Writes that map, in the format that the file's name says."""
        self._write("noise", path)


class StorageOutcome(Outcome, _fields.StorageOutcome):
    """The battery."""

    _job = "storage"

    def figures(self) -> dict[str, Figure]:
        """The figures of a site's fit, of the year in order and of the size that pays, where the job has those."""
        with tempfile.TemporaryDirectory() as folder:
            self._write("battery", folder)
            return {
                path.stem: Figure(path.read_text(encoding="utf-8")) for path in sorted(pathlib.Path(folder).iterdir())
            }


class WindOutcome(Outcome, _fields.WindOutcome):
    """A summary of the wind."""

    _job = "wind"
    _dimensions: ClassVar = {"sector": ("sector_",)}

    def write_sectors(self, path: Path) -> None:
        """Writes a row for each sector, which is a rose that a project can open."""
        self._write("sectors", path)


class ReportOutcome(Outcome, _fields.ReportOutcome):
    """One HTML page with inputs, results and figures."""

    _job = "report"

    def write(self, path: Path) -> None:
        """Writes the page."""
        self._write("report", path)

    def _repr_html_(self) -> str:
        # In a frame, so that its styles leave the notebook's alone.
        return f'<iframe srcdoc="{html.escape(self.html)}" style="width: 100%; height: 40em; border: 0"></iframe>'


BY_JOB: dict[str, type[Outcome]] = {outcome._job: outcome for outcome in Outcome.__subclasses__()}
