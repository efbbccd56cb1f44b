"""The wind at a site."""

import dataclasses
from typing import Any, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import column, filled, floats, numbers, seconds
from ._errors import InputError, warn


class Shear(TypedDict, total=False):
    """The `height` at which the speeds hold, with a `shear_exponent` or a `roughness`. By default, every hub."""

    height: float | None
    shear_exponent: float | None
    roughness: float | None


def _profile(shear: Shear) -> tuple[float | None, float | None, float | None]:
    for keyword in shear.keys() - Shear.__annotations__.keys():
        raise TypeError(f"a wind has no keyword {keyword!r}")
    return shear.get("height"), shear.get("shear_exponent"), shear.get("roughness")


@dataclasses.dataclass(frozen=True)
class Wind:
    """A wind climate, made by `weibull`, `rose`, `records` or `from_table`.

    Directions are where the wind comes from, in degrees clockwise from north, and `ti` is the turbulence intensity
    as a fraction. Each takes `height` with `shear_exponent` or `roughness`; without them the speeds hold at every hub.
    """

    _stored: dict[str, Any] = dataclasses.field(repr=False)

    @classmethod
    def weibull(
        cls,
        frequency: ArrayLike,
        a: ArrayLike,
        k: ArrayLike,
        *,
        direction: ArrayLike | None = None,
        ti: ArrayLike | None = None,
        **shear: Unpack[Shear],
    ) -> Self:
        """Weibull sectors of scale `a` and shape `k`, by default evenly spaced from north.

        With two dimensions, each row is the climate at one turbine.
        """
        shape = np.atleast_2d(floats(frequency, "frequency")).shape
        if len(shape) != 2 or 0 in shape:
            raise InputError(f"frequency must have one or two dimensions, but has the shape {shape}")
        centres = np.arange(shape[1]) * 360 / shape[1] if direction is None else direction
        named = {"frequency": frequency, "a": a, "k": k}
        rows = zip(
            *(np.reshape(filled(values, shape, name), shape).tolist() for name, values in named.items()), strict=True
        )
        intensities = None if ti is None else filled(ti, shape[1:], "ti")
        return cls(_native.weibull(numbers(centres, "direction"), list(rows), intensities, _profile(shear)))

    @classmethod
    def rose(
        cls,
        direction: ArrayLike,
        speed: ArrayLike,
        probability: ArrayLike,
        *,
        ti: ArrayLike | None = None,
        **shear: Unpack[Shear],
    ) -> Self:
        """A table of `probability` by `[direction, speed]`, which sums to about 1."""
        directions, speeds = numbers(direction, "direction"), numbers(speed, "speed")
        shape = (len(directions), len(speeds))
        intensities = None if ti is None else filled(ti, shape, "ti")
        return cls(
            _native.rose(directions, speeds, filled(probability, shape, "probability"), intensities, _profile(shear))
        )

    @classmethod
    def records(
        cls,
        speed: ArrayLike,
        direction: ArrayLike,
        *,
        time: ArrayLike | None = None,
        ti: ArrayLike | None = None,
        **shear: Unpack[Shear],
    ) -> Self:
        """Records in time, with NaN for a gap."""
        speeds, times = numbers(speed, "speed"), None if time is None else seconds(time)
        intensities = None if ti is None else filled(ti, (len(speeds),), "ti")
        stored, dropped = _native.records(speeds, numbers(direction, "direction"), times, intensities, _profile(shear))
        if dropped:
            warn(f"{dropped} of {len(speeds)} records lack a speed or a direction, and are left out")
        return cls(stored)

    @classmethod
    def from_table(cls, table: Any, **shear: Unpack[Shear]) -> Self:
        """From a DataFrame or a dict with the column `direction`, and `ti` if it has one.

        | With the columns | It is |
        |---|---|
        | `frequency`, `a`, `k` | Weibull sectors |
        | `speed`, `probability` | A rose, with a row for each pair of a direction and a speed |
        | `speed` | Records, at the times of a column `time` or of an index of dates |
        """
        direction = column(table, "direction", "wind_direction", "wd")
        ti = column(table, "ti", "turbulence_intensity", required=False)
        if (a := column(table, "a", "weibull_a", required=False)) is not None:
            frequency, k = column(table, "frequency", "probability"), column(table, "k", "weibull_k")
            return cls.weibull(frequency, a, k, direction=direction, ti=ti, **shear)
        speed = column(table, "speed", "wind_speed", "ws")
        if (probability := column(table, "probability", "frequency", required=False)) is not None:
            return cls._listed_rose(direction, speed, probability, ti, shear)
        time, index = column(table, "time", required=False), getattr(table, "index", None)
        if time is None and type(index).__name__ == "DatetimeIndex":
            time = index
        return cls.records(speed, direction, time=time, ti=ti, **shear)

    @classmethod
    def _listed_rose(cls, direction: Any, speed: Any, probability: Any, ti: Any, shear: Shear) -> Self:
        directions, rows = np.unique(numbers(direction, "direction"), return_inverse=True)
        speeds, columns = np.unique(numbers(speed, "speed"), return_inverse=True)
        if len(rows) != len(columns) or len(set(zip(rows, columns, strict=True))) != len(rows):
            raise InputError("a rose needs each pair of a direction and a speed once at most")

        def tabled(values: ArrayLike, name: str, elsewhere: float) -> Any:
            cells = np.full((len(directions), len(speeds)), elsewhere)
            cells[rows, columns] = filled(values, rows.shape, name)
            return cells

        # A pair that never happens may have any intensity.
        intensities = None if ti is None else tabled(ti, "ti", float(floats(ti, "ti").mean()))
        return cls.rose(directions, speeds, tabled(probability, "probability", 0.0), ti=intensities, **shear)
