"""Outlines and houses."""

import dataclasses
from typing import Any

from ._arrays import column, filled, is_table, positions


@dataclasses.dataclass(frozen=True)
class Circle:
    """A round boundary or exclusion zone, in metres."""

    x: float
    y: float
    radius: float


def stored_outline(outline: Any) -> dict[str, Any]:
    if isinstance(outline, Circle):
        return {"circle": {"centre": (float(outline.x), float(outline.y)), "radius": float(outline.radius)}}
    return {"polygon": stored_points(outline, "an outline")}


def stored_points(places: Any, name: str) -> list[tuple[float, float]]:
    return list(zip(*positions(places, name), strict=True))


def stored_receptors(places: Any, height: Any, limit_dba: Any) -> list[tuple[Any, ...]]:
    """Each receptor's name, place, height and limit. A table's own columns come first."""
    points = stored_points(places, "receptors")

    def own(name: str, otherwise: Any) -> Any:
        values = column(places, name, required=False) if is_table(places) else None
        return otherwise if values is None else values

    names = [str(name) for name in own("name", range(1, len(points) + 1))]
    heights, limits = filled(own("height", height), (len(points),), "height"), own("limit_dba", limit_dba)
    limited = [None] * len(points) if limits is None else filled(limits, (len(points),), "limit_dba")
    return list(zip(names, points, heights, limited, strict=True))
