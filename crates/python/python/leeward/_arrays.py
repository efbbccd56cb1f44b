"""Arrays and tables as the plain lists that the compiled part takes."""

import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | os.PathLike[str]


def floats(values: ArrayLike, name: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as fault:
        raise InputError(f"{name} must be numbers: {fault}") from None


def numbers(values: ArrayLike, name: str) -> list[float]:
    """The list of a one-dimensional array."""
    array = floats(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, but has the shape {array.shape}")
    listed: list[float] = array.tolist()
    return listed


def filled(values: ArrayLike, shape: tuple[int, ...], name: str) -> list[float]:
    """The flat list of `values`, which may be broadcast to `shape`."""
    array = floats(values, name)
    try:
        listed: list[float] = np.broadcast_to(array, shape).ravel().tolist()
    except ValueError:
        raise InputError(f"{name} must have the shape {shape}, but has {array.shape}") from None
    return listed


def is_table(value: object) -> bool:
    """Whether `value` has columns by name, as a DataFrame, a Dataset or a dict has."""
    return hasattr(value, "keys")


def column(table: Any, *names: str, required: bool = True) -> Any:
    """The column of `table` that has the first of `names`, in any letter case."""
    found = {str(key).lower(): key for key in table.keys()}  # noqa: SIM118, as a Series iterates over its values
    for name in names:
        if name in found:
            return table[found[name]]
    if required:
        raise InputError(f"the table has no column {' or '.join(names)}; it has {', '.join(found)}")
    return None


def positions(places: Any, name: str) -> tuple[list[float], list[float]]:
    """The x and the y of a table with those columns, or of an array with a row for each place."""
    if is_table(places):
        return numbers(column(places, "x", "easting"), "x"), numbers(column(places, "y", "northing"), "y")
    array = floats(places, name)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{name} must have a row of x and y for each place, but has the shape {array.shape}")
    return array[:, 0].tolist(), array[:, 1].tolist()


def seconds(times: ArrayLike) -> list[int]:
    """Dates as seconds since 1970 began. Numbers are taken to be that already."""
    array = np.asarray(times)
    if array.dtype.kind in "iuf":
        if not np.isfinite(array).all():
            raise InputError("a time is not a finite number")
    else:
        # pandas gives times with a zone as objects.
        if array.dtype == object and array.size and getattr(array.flat[0], "tzinfo", None) is not None:
            array = np.array([time.timestamp() for time in array.flat], dtype=np.int64)
        try:
            array = array.astype("datetime64[s]")
        except (TypeError, ValueError) as fault:
            raise InputError(f"the times are no dates: {fault}") from None
        if np.isnat(array).any():
            raise InputError("a time is missing")
    listed: list[int] = array.astype(np.int64).tolist()
    return listed


def plain(value: Any) -> Any:
    """`value` in Python's own numbers, strings, lists and dicts."""
    if value is None or type(value) in (str, float, int, bool):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(entry) for entry in value]
    return np.asarray(value).tolist() if hasattr(value, "__array__") else value
