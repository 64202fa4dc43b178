"""Writes a study given as Python objects in the form that the compiled reader takes."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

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
    if isinstance(value, float) and not math.isfinite(value):
        # JSON has no such numbers. As text, they get the reader's own verdict.
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(k): _plain(v, f"{place}.{k}".lstrip("."), depth + 1) for k, v in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item, f"{place}[{index}]", depth + 1) for index, item in enumerate(value)]
    if hasattr(value, "__array__"):
        return _plain(_numbers(value, place).tolist(), place, depth + 1)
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


def with_table_saved(study: Mapping[str, Any], output: Path) -> Mapping[str, Any]:
    """Where `sweep.table` holds the columns themselves, saves them beside `output` and names that file."""
    sweep = study.get("sweep")
    table = sweep.get("table") if isinstance(sweep, Mapping) else None
    if table is None or not hasattr(table, "keys") or "file" in table or "columns" in table:
        return study
    columns = {path: _numbers(table[path], f"sweep.table.{path}") for path in list(table.keys())}
    shapes = {path: column.shape for path, column in columns.items()}
    if len(set(shapes.values())) != 1 or len(next(iter(shapes.values()))) != 1:
        raise InputError(
            f"sweep.table: the columns must be flat and of one length, but have the shapes {shapes}"
        )
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(column.tolist() for column in columns.values()), strict=True))
    contents = text.getvalue().encode()
    # Named by its contents, so that it never replaces the table of an earlier result.
    file = output.with_suffix(f".{hashlib.sha256(contents).hexdigest()[:8]}.csv")
    file.write_bytes(contents)
    return {**study, "sweep": {**study["sweep"], "table": {"file": file.absolute()}}}
