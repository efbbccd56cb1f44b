"""Types of turbine."""

from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import column, filled, is_table, numbers, positions
from ._errors import InputError


class Turbine:
    """A type of turbine. Power and Ct are linear between the speeds, and zero beyond them.

    >>> Turbine(diameter=80, hub_height=70, speed=[4, 14, 25], power_kw=[60, 2000, 2000], ct=[0.8, 0.3, 0.05]).diameter
    80.0
    """

    def __init__(
        self,
        *,
        diameter: float,
        hub_height: float,
        speed: ArrayLike,
        power_kw: ArrayLike,
        ct: ArrayLike,
        name: str = "turbine",
    ) -> None:
        speeds = numbers(speed, "speed")
        watts = [1e3 * kilowatts for kilowatts in numbers(power_kw, "power_kw")]
        self._stored = _native.turbine(name, diameter, hub_height, speeds, watts, filled(ct, (len(speeds),), "ct"))

    @classmethod
    def from_table(cls, table: Any, *, diameter: float, hub_height: float, name: str = "turbine") -> Self:
        """From a DataFrame or a dict with the columns `speed`, `power_kw` and `ct`."""
        speed, power, ct = column(table, "speed", "wind_speed", "ws"), column(table, "power_kw"), column(table, "ct")
        return cls(diameter=diameter, hub_height=hub_height, speed=speed, power_kw=power, ct=ct, name=name)

    @classmethod
    def dataset(cls, name: str) -> Self:
        """A built-in turbine, such as `vestas_v80`, `nrel_5mw`, `dtu_10mw` or `iea_15mw`."""
        turbine = cls.__new__(cls)
        turbine._stored = _native.turbine_dataset(name)
        return turbine

    @property
    def name(self) -> str:
        return str(self._stored["name"])

    @property
    def diameter(self) -> float:
        return float(self._stored["diameter"])

    @property
    def hub_height(self) -> float:
        return float(self._stored["hub_height"])

    def __repr__(self) -> str:
        return f"<Turbine {self.name!r}: a rotor of {self.diameter:g} m at {self.hub_height:g} m>"


Turbines: TypeAlias = Turbine | Sequence[Turbine] | Mapping[Any, Turbine]


def stored_farm(turbine: Turbines, layout: Any, types: ArrayLike | None) -> tuple[Any, ...]:
    """The types, each turbine's index among them, and the x and the y."""
    x, y = positions(layout, "layout")
    if isinstance(turbine, Turbine):
        if types is not None:
            raise InputError("types needs several turbines to choose from")
        return [turbine._stored], [0] * len(x), x, y
    offered = dict(turbine) if isinstance(turbine, Mapping) else dict(enumerate(turbine))
    if not all(isinstance(one, Turbine) for one in offered.values()):
        raise TypeError("turbine must be a Turbine, or a list or a dict of them")
    if types is None and is_table(layout):
        types = column(layout, "type", required=False)
    if types is None:
        raise InputError("several turbines need types, or a column `type` in the layout")
    keys, chosen = list(offered), np.atleast_1d(types).tolist()
    for key in chosen:
        if key not in offered:
            raise InputError(f"the layout has the type {key!r}, but there are only {keys}")
    return [one._stored for one in offered.values()], [keys.index(key) for key in chosen], x, y
