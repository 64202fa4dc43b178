"""Plots of convergence and dissipation studies."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from orbitsweep.plots import style
from orbitsweep.plots.evolution import MOST_BODIES, draw_band, legend_entry
from orbitsweep.plots.outcomes import MOST_DOTS
from orbitsweep.result import Floats, Result, ResultSource, opened


def error_quantiles(result: Result, error: str) -> dict[float, Floats]:
    """For each of the stored quantiles, a row of errors over dt for each variant."""
    stored = result.whole(f"{error}_error_quantile")
    return dict(zip(result.whole("quantile").tolist(), stored, strict=True))


def convergence(
    result: ResultSource,
    error: Literal["energy", "position"] = "energy",
    *,
    against: Literal["dt", "cost"] = "dt",
    ax: Axes | None = None,
) -> Axes:
    """Draws each variant's median error, its 10th to 90th percentile, its worst, and the fitted order.

    Hollow points were left out of the fit. The cost is the wall time for the ensemble.
    """
    ax = style.axes(ax)
    ax.set(xscale="log", yscale="log", ylabel=f"relative {error} error")
    keys: list[tuple[Artist, str]] = []
    with opened(result) as source:
        levels = {level: _on_log_axis(rows) for level, rows in error_quantiles(source, error).items()}
        for index, variant in enumerate(source.names("variant")):
            colour = style.colour(index)
            x = source.whole("dt") if against == "dt" else source.whole("seconds")[index]
            median, order = levels[0.5][index], source.whole(f"{error}_order")[index]
            fitted = (source.whole(f"{error}_fitted")[index] == 1) & np.isfinite(median)
            ax.fill_between(x, levels[0.1][index], levels[0.9][index], color=colour, alpha=0.18, linewidth=0)
            if source.systems > 1:
                ax.plot(x, levels[1.0][index], "_", color=colour)
            ax.plot(x, median, "o-", color=colour, markerfacecolor="white", markersize=5, linewidth=0.6)
            ax.plot(x[fitted], median[fitted], "o", color=colour, markersize=5)
            label = style.plain(variant)
            if against == "dt" and np.isfinite(order) and fitted.any():
                scale = np.exp(np.mean(np.log(median[fitted]) - order * np.log(x[fitted])))
                ax.plot(x[fitted], scale * x[fitted] ** order, color=colour, linewidth=1.6)
                label += f": order {order:.2f}"
            if against == "dt" and error == "energy":
                ax.plot(x, _on_log_axis(source.whole("median_estimate")[index]), ":", color=colour)
            keys.append((Line2D([], [], color=colour, marker="o", markersize=5), label))
        keys += _convergence_guides(ax, source, error, against)
    if not np.isfinite(levels[0.5]).any():
        ax.set_ylim(1e-16, 1)
    style.tidy_log_ticks(ax.xaxis)
    style.legend(ax, keys)
    return ax


def _convergence_guides(ax: Axes, result: Result, error: str, against: str) -> list[tuple[Artist, str]]:
    grey = "#555555"
    keys: list[tuple[Artist, str]] = []
    if against == "dt":
        dt = result.whole("dt")
        ax.set(xlabel=style.with_units("dt", result.units("dt")), xlim=(dt.min() / 1.3, dt.max() * 1.3))
        if error == "energy":
            keys.append((Line2D([], [], color=grey, linestyle=":"), "ε (dt/T)ⁿ"))
    else:
        ax.set_xlabel("wall time [s]")
        keys.append((ax.axvline(float(result.whole("reference_seconds")), color=grey, linewidth=1), "IAS15"))
    if np.isfinite(tolerance := float(result.whole("tolerance"))):
        keys.append((ax.axhline(tolerance, color=grey, linestyle="--", linewidth=1), "tolerance"))
    return keys


def _on_log_axis(values: Floats) -> Floats:
    return np.where(np.isfinite(values) & (values > 0), values, np.nan)


def budget(
    result: ResultSource,
    quantity: Literal["energy", "angular_momentum"] = "energy",
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draws each effect's work, or its torque about z, beside the change that they must account for."""
    delivered, stock, lost = {
        "energy": ("work", "newtonian_energy", "newtonian_energy_lost"),
        "angular_momentum": ("torque_z", "angular_momentum_z", "angular_momentum_lost_z"),
    }[quantity]
    ax = style.axes(ax)
    keys = []
    with opened(result) as source:
        for index, effect in enumerate(source.names("effect")):
            draw_band(ax, source, source.series(delivered, effect=index), style.colour(index))
            keys.append(legend_entry(ax, style.plain(effect)))
        if lost in source and np.nan_to_num(source.series(lost)).any():
            draw_band(ax, source, -source.series(lost), "#999999")
            keys.append(legend_entry(ax, "mergers and escapes"))
        draw_band(ax, source, source.series(stock) - source.series(stock)[:, :1], "black", dashed=True)
        keys.append(legend_entry(ax, "change of E" if quantity == "energy" else "change of Lz"))
        ax.set_ylabel(style.with_units("energy" if quantity == "energy" else "Lz", source.units(delivered)))
    ax.ticklabel_format(axis="y", scilimits=(-100, 100), useOffset=False)
    ax.yaxis.set_major_formatter(lambda value, _: style.short_number(value))
    style.legend(ax, keys)
    return ax


def timescales(result: ResultSource, *, ax: Axes | None = None) -> Axes:
    """Draws the measured e-folding times of a, e and inc against those asked for."""
    ax = style.axes(ax)
    keys: list[tuple[Artist, str]] = []
    with opened(result) as source:
        for name, body, asked, measured in folding_times(source):
            both = np.flatnonzero(np.isfinite(asked) & np.isfinite(measured))
            if not both.size:
                continue
            dots = np.random.default_rng(0).permutation(both)[:MOST_DOTS]
            colour, marker = style.colour(len(keys)), {"tau_a": "o", "tau_e": "s", "tau_inc": "^"}[name]
            drawn = ax.scatter(
                np.abs(asked[dots]), np.abs(measured[dots]), 16, colour, marker=marker, lw=0, rasterized=True
            )
            keys.append((drawn, f"{style.plain(body)}.{name}"))
        units = source.units("tau_a_measured")
    ax.set(xlabel=style.with_units("|asked for|", units), ylabel=style.with_units("|measured|", units))
    if keys:
        ax.set(xscale="log", yscale="log")
        ends = [ax.dataLim.x0 / 1.5, ax.dataLim.x1 * 1.5]
        keys.append((ax.plot(ends, ends, color="#555555", linewidth=0.8, zorder=0)[0], "equal"))
    style.tidy_log_ticks(ax.xaxis)
    style.tidy_log_ticks(ax.yaxis)
    style.legend(ax, keys)
    return ax


def folding_times(result: Result) -> Iterator[tuple[str, str, Floats, Floats]]:
    """The parameter, the body, and each system's asked and measured values, where there are any."""
    for index, body in list(enumerate(result.bodies))[1 : MOST_BODIES + 1]:
        for name in ("tau_a", "tau_e", "tau_inc"):
            asked, measured = (
                result.per_system(f"{name}_{how}", body=index) for how in ("asked", "measured")
            )
            if np.isfinite(asked).any() or np.isfinite(measured).any():
                yield name, body, asked, measured
