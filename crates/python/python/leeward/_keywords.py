"""Python's keywords as the keys under which settings are stored."""

import difflib
import functools
import os
from collections.abc import Mapping
from typing import Any

from . import _native
from ._arrays import is_table, plain, positions

# Lists whose entries have several parts. One entry may stand alone.
_LISTS_OF_ROWS = {"substation", "points", "loss", "uncertainty", "foundation", "cable", "barrier"}


@functools.cache
def defaults(name: str) -> dict[str, Any]:
    """The keywords of a job, or of `inputs`, with their defaults."""
    found = {key.replace("-", "_"): value for key, value in _native.defaults(name).items()}
    nested = found.pop("measurements", {})
    return found | {key.replace("-", "_"): value for key, value in nested.items()}


def stored(name: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The `keywords` of the job of this `name`. None stands for a default."""
    known, keys = defaults(name), {}
    for keyword, value in keywords.items():
        if keyword not in known:
            near = difflib.get_close_matches(keyword, known, n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"{'open' if name == 'inputs' else name}() has no keyword {keyword!r}{hint}")
        if value is not None:
            keys[keyword.replace("_", "-")] = _listed(keyword, value) if known[keyword] == [] else plain(value)
    return keys


def _listed(keyword: str, value: Any) -> list[Any]:
    """A setting that is a list, from any way to write one."""
    if keyword == "substation" and is_table(value):
        return [list(place) for place in zip(*positions(value, keyword), strict=True)]
    entries = plain(list(value.items()) if isinstance(value, dict) else value)
    if not isinstance(entries, list):
        return [entries]
    is_one_entry = keyword in _LISTS_OF_ROWS and entries and not isinstance(entries[0], list | dict)
    return [entries] if is_one_entry else entries


def stored_inputs(keywords: Mapping[str, Any]) -> dict[str, Any]:
    keys = stored("inputs", keywords)
    nested = _native.defaults("inputs")["measurements"]
    measurements = {key: keys.pop(key) for key in nested if key in keys}
    return keys | {"measurements": measurements}


def changed(name: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of those stored `keys` that are not at their defaults."""
    flat = {**keys, **keys.get("measurements", {})}
    flat.pop("measurements", None)
    keywords = {key.replace("-", "_"): value for key, value in flat.items()}
    return {keyword: value for keyword, value in keywords.items() if value != defaults(name)[keyword]}


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)
