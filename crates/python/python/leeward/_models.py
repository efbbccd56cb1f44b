"""Wake models, composed from their roles."""

import copy
import functools
from typing import Any, Self

import numpy as np

from . import _native
from ._arrays import plain
from ._errors import InputError, SettingError

# The roles that a named component fills.
_COMPONENTS = ("deficit", "turbulence", "deflection", "blockage")


@functools.cache
def _published(role: str) -> dict[str, Any]:
    """The constants of each component of a `role`, as the first preset with it has them, or else its paper."""
    found: dict[str, Any] = {}
    for name in _native.presets():
        # Its table takes a second to make, and is no component with constants.
        if name != "ainslie1988":
            found = (_native.preset(name)[role] or {}) | found
    return _native.components(role) | found


def _component(role: str, given: Any, present: dict[str, Any] | None) -> dict[str, Any]:
    """The stored form of a name, of a name with constants, or of other constants for the `present` one."""
    if isinstance(given, dict) and present:
        given = (next(iter(present)), given)
    name, constants = (given, {}) if isinstance(given, str) else given
    known = _published(role) | (present or {})
    if name not in known:
        raise SettingError(f"{role}: there is no {name!r}; there are {', '.join(known)}")
    if not constants:
        return {name: known[name]}
    if isinstance(known[name], dict) and isinstance(constants, dict):
        if "k" in constants and "growth" in known[name]:
            constants = {"growth": {"per_intensity": 0.0, "constant": constants["k"]}} | constants
            del constants["k"]
        for unknown in constants.keys() - known[name].keys():
            raise SettingError(f"{role}: {name} has no constant {unknown!r}; it has {', '.join(known[name])}")
        return {name: known[name] | plain(constants)}
    return {name: plain(constants)}


def _rotor_average(given: Any) -> Any:
    if isinstance(given, dict):
        return plain(given)
    named = {"centre": "bastankhah2014", "overlap": "turbopark"}
    if isinstance(given, str):
        if given not in named:
            raise SettingError(
                f"rotor_average: there is no {given!r}; give centre, overlap, or rows of y, z and weight"
            )
        return _native.preset(named[given])["rotor_average"]
    return {"points": np.asarray(given, dtype=float).tolist(), "speed_exponents": None, "shaded_offset": None}


class WakeModel:
    """A preset, with any of its roles replaced.

    | Keyword | Takes |
    |---|---|
    | `deficit`, `turbulence`, `deflection`, `blockage` | A name; a pair of a name and a dict of constants; that dict alone, for the present component; or None |
    | `superposition` | `root_of_squares`, `linear`, `maximum`, `product` or `energy_deficit` |
    | `scaling` | `source_free`, `source_waked`, `target_free` or `source_thrust` |
    | `rotor_average` | `centre`, `overlap`, or rows of y and z in radii and a weight |
    | Any other key of `roles` | Its value, such as `ground_mirror=True` |

    A deficit's `k` is short for a `growth` that is constant.

    >>> model = WakeModel("jensen", deficit={"k": 0.075}, superposition="linear")
    >>> model.roles["deficit"]["jensen"]["growth"]
    {'per_intensity': 0.0, 'constant': 0.075}
    """

    def __init__(self, preset: str = "bastankhah2014", **roles: Any) -> None:
        try:
            stored = _native.preset(preset)
        except InputError as fault:
            raise SettingError(str(fault)) from None
        if roles:
            stored["name"] = f"{preset}, modified"
        for role, given in roles.items():
            if role not in stored:
                raise TypeError(f"a wake model has no role {role!r}; it has {', '.join(stored)}")
            if given is None:
                stored[role] = None
            elif role in _COMPONENTS:
                stored[role] = _component(role, given, stored[role])
            elif role == "superposition":
                stored[role] = {given: None}
            else:
                stored[role] = _rotor_average(given) if role.endswith("_average") else plain(given)
        self._stored = _native.checked_model(stored)

    @classmethod
    def from_roles(cls, roles: dict[str, Any]) -> Self:
        """The model whose `roles` these are."""
        model = cls.__new__(cls)
        model._stored = _native.checked_model(roles)
        return model

    @staticmethod
    def presets() -> list[str]:
        """The names of the presets."""
        return _native.presets()

    @property
    def roles(self) -> dict[str, Any]:
        """The component in each role, with its constants."""
        return copy.deepcopy(self._stored)

    def __repr__(self) -> str:
        return f"<WakeModel {self._stored['name']!r}>"
