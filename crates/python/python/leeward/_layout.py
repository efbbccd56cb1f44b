"""Layouts for a user's own objectives and optimisers."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, floats, numbers
from ._errors import InputError, warn_all

if TYPE_CHECKING:
    from ._native import _Goals
    from ._project import Project


class Layout:
    """What a search shows to an objective or a constraint. The wakes are solved only if the energy is read."""

    def __init__(self, design: _native.Design) -> None:
        self._design = design
        self.x: Floats
        self.y: Floats
        self.x, self.y = map(np.array, design.positions())

    @property
    def aep_gwh(self) -> float:
        """The annual energy."""
        return self._design.aep_gwh()[0]

    @property
    def turbine_aep_gwh(self) -> Floats:
        """That of each turbine."""
        return np.array(self._design.aep_gwh()[1])


Objective: TypeAlias = Callable[[Layout], float]
Constraint: TypeAlias = Callable[[Layout], ArrayLike]


def goals(maximize: Objective | None, minimize: Objective | None, constraints: Sequence[Constraint]) -> "_Goals | None":
    """The functions as the compiled part calls them."""

    def named(function: Constraint) -> tuple[str, Callable[[_native.Design], list[float]]]:
        if not callable(function):
            raise TypeError(f"an objective or a constraint must be a function, not {function!r}")
        name = getattr(function, "__name__", type(function).__name__)
        return name, lambda design: numbers(np.ravel(function(Layout(design))), f"the result of {name}")

    if maximize is not None and minimize is not None:
        raise TypeError("give maximize or minimize, not both")
    objective = minimize if maximize is None else maximize
    if objective is None and not constraints:
        return None
    sought = None if objective is None else (*named(objective), maximize is not None)
    return sought, [named(constraint) for constraint in constraints]


class Energy:
    """The annual energy as a function of the turbines' positions, with its exact gradient. See `Project.energy`.

    The wind and the model are prepared once, so a call costs one solve and no more.
    """

    def __init__(self, project: "Project", keys: dict[str, Any]) -> None:
        self._project, self._keys = project, keys
        self._design, notes = project._native.design(keys)
        warn_all(notes)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> float:
        """The energy in GWh."""
        return self._moved(x, y).aep_gwh()[0]

    def gradient(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Its slopes in GWh/m: those along x in the first row, and along y in the second."""
        return self.with_gradient(x, y)[1]

    def with_gradient(self, x: ArrayLike, y: ArrayLike) -> tuple[float, Floats]:
        """Both, from one solve."""
        gwh, along_x, along_y = self._moved(x, y).gradient()
        return gwh, np.array([along_x, along_y])

    def loss(self, xy: ArrayLike) -> tuple[float, Floats]:
        """Minus the energy and minus its gradient, for `scipy.optimize.minimize(energy.loss, xy, jac=True)`.

        `xy` has every x, and then every y.
        """
        flat = floats(xy, "xy")
        if flat.ndim != 1 or flat.size % 2:
            raise InputError(f"xy must have every x and then every y, but has the shape {flat.shape}")
        gwh, slopes = self.with_gradient(*np.split(flat, 2))
        return -gwh, -slopes.ravel()

    def _moved(self, x: ArrayLike, y: ArrayLike) -> _native.Design:
        return self._design.moved(numbers(x, "x"), numbers(y, "y"))

    def __reduce__(self) -> tuple[Any, ...]:
        return Energy, (self._project, self._keys)
