"""A way in for users of PyWake, FLORIS and TopFarm. None of them is imported until it is used."""

import importlib
import json
import pathlib
import tempfile
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, floats, plain
from ._errors import InputError, warn
from ._layout import Energy
from ._project import Project
from ._turbine import Turbine
from ._wind import Shear, Wind

__all__ = ["from_floris", "from_pywake", "topfarm_cost", "turbine_from_pywake"]

# A curve that is a function is sampled at these speeds. Tables have their nodes among them, and come over exactly.
_SPEEDS = np.arange(4001) / 100


def turbine_from_pywake(turbines: Any, type: int = 0) -> Turbine:
    """One `type` of PyWake's `WindTurbines`, with its curves at their default inputs."""
    chosen = {"type": type} if len(turbines.types()) > 1 else {}
    curves = np.array(turbines.power_ct(_SPEEDS, **chosen), dtype=float)
    # Only the corners are kept.
    bends = np.abs(np.diff(curves, 2)) > 1e-12 * curves.max(axis=1, keepdims=True)
    kept = np.r_[True, bends.any(axis=0), True]
    return Turbine(
        diameter=float(turbines.diameter(type)),
        hub_height=float(turbines.hub_height(type)),
        speed=_SPEEDS[kept],
        power_kw=np.maximum(curves[0, kept], 0) / 1e3,
        ct=curves[1, kept],
        name=str(turbines.name(type)),
    )


def from_pywake(
    site: Any,
    turbines: Any,
    x: ArrayLike,
    y: ArrayLike,
    *,
    type: ArrayLike = 0,
    wd: ArrayLike | None = None,
    ws: ArrayLike | None = None,
) -> Project:
    """A project of PyWake's `site` and `turbines`, in the flow cases that PyWake has for `wd` and `ws`.

    The wake model does not come over: name ours with `model`. A site whose wind differs between the turbines keeps its
    Weibull sectors at each, and a note says so.
    """
    layout = np.column_stack([floats(x, "x"), floats(y, "y")])
    types = np.broadcast_to(type, len(layout)).astype(int)
    own = {int(index): turbine_from_pywake(turbines, int(index)) for index in np.unique(types)}
    heights = np.array([own[index].hub_height for index in types])
    return Project(own, layout, _pywake_wind(site, layout, heights, wd, ws), types=types, name=site.__class__.__name__)


def _pywake_shear(site: Any) -> Shear:
    shear = getattr(site, "shear", None)
    if shear is None:
        return {}
    keyword, value = ("shear_exponent", shear.alpha) if hasattr(shear, "alpha") else ("roughness", shear.z0)
    values = np.unique(value)
    if len(values) > 1:
        raise InputError("the site's shear varies, and a project has one for all of its wind")
    if keyword == "roughness":
        return {"height": float(shear.h_ref), "roughness": float(values[0])}
    return {"height": float(shear.h_ref), "shear_exponent": float(values[0])}


def _pywake_wind(site: Any, layout: Floats, heights: Floats, wd: ArrayLike | None, ws: ArrayLike | None) -> Wind:
    shear = _pywake_shear(site)
    # At the shear's own height, what still differs between the turbines is the site's.
    at = np.full(len(layout), shear["height"]) if shear else heights
    local = site.local_wind(x=layout[:, 0], y=layout[:, 1], h=at, wd=wd, ws=ws)
    directions, speeds = np.asarray(local.wd), np.asarray(local.ws)
    shape = (len(layout), len(directions), len(speeds))
    speed, turned, probability = (np.broadcast_to(local[key], shape) for key in ("WS_ilk", "WD_ilk", "P_ilk"))
    ti = np.broadcast_to(local["TI_ilk"], shape).mean(axis=0) if "TI_ilk" in local else None
    is_even = np.allclose(speed, speeds) and np.allclose(turned, directions[:, None])
    if is_even and np.allclose(probability, probability[0], rtol=1e-9, atol=0):
        return Wind.rose(directions, speeds, probability[0], ti=ti, **shear)

    if "Weibull_A_ilk" not in local:
        raise InputError("the site's wind differs between the turbines, and has no Weibull sectors to take")
    a, k, frequency = (
        np.broadcast_to(local[f"{key}_ilk"], shape)[..., 0] for key in ("Weibull_A", "Weibull_k", "Sector_frequency")
    )
    warn(
        "each turbine keeps the Weibull sectors of its present place, even if it is moved; speed-ups are taken into "
        "their scales, the turbulence is the turbines' mean, and the wind is not turned"
    )
    frequency = frequency / frequency.sum(axis=1, keepdims=True)
    # A site's Weibull sectors are of the speeds whose bins it has: the local ones, or those before any speed-up.
    binned = np.broadcast_to((local["ws_lower"] + local["ws_upper"]) / 2, shape)
    middle = len(speeds) // 2
    scales = a * speed[..., middle] / binned[..., middle]
    return Wind.weibull(frequency, scales, k, direction=directions, ti=None if ti is None else ti.mean(axis=1), **shear)


def from_floris(model: Any) -> Project:
    """A project of a `FlorisModel`: its farm, its turbines, its wake model, and its wind with the frequencies."""
    document = plain(model.core.as_dict())
    farm = model.core.farm
    document["farm"]["turbine_type"] = plain(farm.turbine_definitions)
    document["farm"].pop("turbine_library_path", None)
    if np.any(farm.yaw_angles):
        warn("the model's yaw angles are left out")
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "floris.yaml")
        # JSON is YAML.
        path.write_text(json.dumps(document), encoding="utf-8")
        project = Project.open(path)
    if not hasattr(model.wind_data, "freq_table"):
        return project
    flow = model.core.flow_field
    table = {
        "direction": flow.wind_directions,
        "speed": flow.wind_speeds,
        "ti": flow.turbulence_intensities,
        "probability": model.wind_data.unpack_freq(),
    }
    return project.with_wind(Wind.from_table(table, height=flow.reference_wind_height, shear_exponent=flow.wind_shear))


def topfarm_cost(energy: Energy, *, scale: float = 1.0) -> Any:
    """TopFarm's cost component for `energy`: its output `AEP` is maximised, in GWh times `scale`."""
    component = importlib.import_module("topfarm.cost_models.cost_model_wrappers").CostModelComponent
    return component(
        ["x", "y"],
        len(energy._project.x),
        lambda x, y, **_: scale * energy(x, y),
        lambda x, y, **_: scale * energy.gradient(x, y),
        output_keys=["AEP"],
        maximize=True,
    )
