"""Writes a study given as Python objects in the form that the compiled reader takes."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from orbitsweep.errors import InputError

DEEPEST_NESTING = 32


def to_json(value: object, place: str = "") -> str:
    return json.dumps(_plain(value, place, 0), ensure_ascii=False)


def setting(path: str, value: object) -> str:
    """As for --set."""
    plain = _plain(value, path, 0)
    return f"{path}={plain if isinstance(plain, str) else json.dumps(plain)}"


def _plain(value: object, place: str, depth: int) -> Any:
    if depth > DEEPEST_NESTING:
        raise InputError(f"{place[:80]}: nested more than {DEEPEST_NESTING} deep; does it contain itself?")
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        items = dict(cast("Mapping[object, object]", value)).items()
        return {str(key): _plain(item, f"{place}.{key}".lstrip("."), depth + 1) for key, item in items}
    if isinstance(value, list | tuple | range):
        return [_plain(item, f"{place}[{index}]", depth + 1) for index, item in enumerate(value)]
    if hasattr(value, "__array__"):
        array = _numbers(value, place)
        return array.tolist() if array.dtype.kind in "fiub" else _plain(array.tolist(), place, depth + 1)
    raise InputError(
        f"{place}: {value!r:.60} is a {type(value).__name__}; "
        "a study holds numbers, text, lists, arrays and dicts"
    )


def _numbers(value: object, place: str) -> np.typing.NDArray[Any]:
    # numpy.asarray would drop an astropy or pint unit, or a mask, without a word.
    if unit := str(
        getattr(value, "unit", None) or (hasattr(value, "m_as") and getattr(value, "u", "")) or ""
    ):
        raise InputError(
            f'{place}: has the unit {unit}; give numbers in the study\'s units, or text as in "5 d"'
        )
    if np.ma.is_masked(value):
        raise InputError(f"{place}: has masked values; leave them out or fill them")
    array = np.asarray(value)
    return array.astype(float) if array.dtype.kind == "f" else array
