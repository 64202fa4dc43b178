"""The numbers that plots show, worked out from a result's variables."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orbitsweep.errors import InputError
from orbitsweep.plots.style import plain, spans_decades, with_units
from orbitsweep.result import Floats, Result

NAMES = {
    "a": "semi-major axis",
    "e": "eccentricity",
    "inc": "inclination",
    "m": "mass",
    "max_e": "largest eccentricity",
    "distance": "distance from the primary",
    "energy_error": "relative change of energy",
    "step_ratio": "dt / pericentre passage time",
}


@dataclass(frozen=True)
class Quantity:
    values: Floats
    label: str
    logarithmic: bool = False


def describe(name: str, *, title: bool = False) -> str:
    """Symbols such as `omega` and `Omega` keep their case."""
    if name not in NAMES and "_" not in name:
        return name
    words = NAMES.get(name, name.replace("_", " "))
    return words.capitalize() if title else words


def body_name(result: Result, name: str, body: int) -> str:
    return " / ".join(result.bodies[index] for index in _concerned(name, body))


def _concerned(name: str, body: int) -> list[int]:
    return [body, body - 1] if name == "period_ratio" else [body]


def body_label(result: Result, name: str, body: int) -> str:
    return " / ".join(plain(result.bodies[index]) for index in _concerned(name, body))


def outcome(result: Result, name: str, body: str | int | None = None) -> Quantity:
    """A number for each system shown. A body's quantities are by default the last body's."""
    if name == "survival_time":
        times = np.where(finished(result), np.inf, elapsed(result))
        label = with_units("survival time", result.units("t_stop"))
        return Quantity(times, label, spans_decades(times[times > 0], 1))
    if name == "bodies_left":
        present = (np.isfinite(result.per_system("final_m", body=i)) for i in range(len(result.bodies)))
        return Quantity(sum(present, np.zeros(len(result.shown))), "bodies left")
    if name in result and result.data[name].dims == ("system",):
        values = result.per_system(name)
        label = with_units(describe(name), result.units(name))
        return Quantity(values, label, spans_decades(values[values != 0], 2))
    index = result.body_index(-1 if body is None else body)
    if name in result and "time" not in result.data[name].dims:
        values, units = result.per_system(name, body=index), result.units(name)
        label = describe(name)
    else:
        values, units = _of_body(result, name, index, result.per_system, "final_")
        # The orbits of a system that stopped are those of the moment of its end.
        values = np.where(finished(result), values, np.nan)
        label = f"final {describe(name)}"
    label += f" of {body_label(result, name, index)}"
    return Quantity(values, with_units(label, units), spans_decades(values, 2))


def history(result: Result, name: str, body: int) -> Quantity:
    """A row of snapshots for each system shown in series."""
    values, units = _of_body(result, name, body, result.series, "")
    return Quantity(values, with_units(describe(name), units))


def finished(result: Result) -> np.typing.NDArray[np.bool_]:
    return np.equal(result.per_system("status"), 0)


def elapsed(result: Result) -> Floats:
    return np.abs(result.per_system("t_stop") - result.per_system("t", time=0))


def _of_body(
    result: Result, name: str, body: int, read: Callable[..., Floats], prefix: str
) -> tuple[Floats, str]:
    if name == "distance":
        squares = [(read(prefix + key, body=body) - read(prefix + key, body=0)) ** 2 for key in "xyz"]
        return np.sqrt(np.sum(squares, axis=0)), result.units(prefix + "x")
    if name == "period_ratio":
        return _period_ratio(result, body, read, prefix), ""
    return read(prefix + name, body=body), result.units(prefix + name)


def _period_ratio(result: Result, outer: int, read: Callable[..., Floats], prefix: str) -> Floats:
    if outer < 2:
        raise InputError(
            "a period ratio is that of a planet to the one before it: name the second or a later one"
        )
    with np.errstate(all="ignore"):
        a_inner, a_outer = (read(prefix + "a", body=body) for body in (outer - 1, outer))
        ratio: Floats = np.where((a_inner > 0) & (a_outer > 0), (a_outer / a_inner) ** 1.5, np.nan)
        if prefix + "m" not in result:
            return ratio
        interior = range(outer - 1) if result.data.attrs.get("elements") == "jacobi" else [0]
        central = sum(np.nan_to_num(read(prefix + "m", body=body)) for body in interior)
        inner = central + read(prefix + "m", body=outer - 1)
        below_outer = inner if result.data.attrs.get("elements") == "jacobi" else central
        return ratio * np.sqrt(inner / (below_outer + read(prefix + "m", body=outer)))


def resonances(low: float, high: float) -> dict[float, str]:
    """The first-order resonances, 3:1 and 5:3 in a range, less those whose labels would collide."""
    found: dict[float, str] = {}
    for outer, inner in ((2, 1), (3, 2), (4, 3), (3, 1), (5, 4), (5, 3), (6, 5), (7, 6), (1, 1)):
        ratio = outer / inner
        if low <= ratio <= high and all(abs(ratio - other) > 0.05 * (high - low) for other in found):
            found[ratio] = f"{outer}:{inner}"
    return found
