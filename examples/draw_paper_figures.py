"""Draws the six experiments of Tamayo, Rein, Shi & Hernandez (2020, MNRAS 491, 2885) from paper/*.json."""

import argparse
import json
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import orbitsweep
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

STUDIES = Path(__file__).resolve().parent / "paper"
METHODS = ("euler", "rk2", "rk4", "implicit_midpoint")
IAS15 = {"integrator": {"type": "ias15"}}


def load(name: str, fraction: float) -> dict[str, Any]:
    """The first `fraction` of a study, with its snapshots as far apart as before."""
    study: dict[str, Any] = json.loads(re.sub(r"//.*", "", (STUDIES / f"{name}.json").read_text()))
    count = max(2, round(study["outputs"]["count"] * fraction))
    study["t_end"] *= count / study["outputs"]["count"]
    study["outputs"]["count"] = count
    if table := study.get("sweep", {}).get("table"):
        table["file"] = STUDIES / table["file"]
    return study


def energy_error(result: xr.Dataset, reference: xr.Dataset | None = None) -> xr.DataArray:
    expected = result.energy.isel(time=0) if reference is None else reference.energy
    error: xr.DataArray = abs(result.energy / expected - 1)
    return error.isel(system=0, time=slice(1, None))


def two_planets(ax: Axes, fraction: float) -> None:
    for integrator in ("leapfrog", "wh"):
        result = orbitsweep.run(load("two_planets", fraction), settings={"integrator.type": integrator})
        error = energy_error(result)
        ax.loglog(error.time, error, ".", markersize=2, label=integrator)
    ax.set(title="Wisdom-Holman against leapfrog", xlabel="time [yr]", ylabel="relative energy error")


def oblate_star(ax: Axes, fraction: float) -> None:
    for integrator in ("leapfrog", "wh"):
        result = orbitsweep.run(load("oblate_star", fraction), settings={"integrator.type": integrator})
        ax.loglog(result["b.e"], result.energy_error, "o-", label=integrator)
    ax.set(title="An oblate star", xlabel="eccentricity", ylabel="largest relative energy error")


def migration(ax: Axes, fraction: float) -> None:
    study = load("migration", fraction)
    error = energy_error(orbitsweep.run(study), orbitsweep.run(study | IAS15))
    ax.semilogy(error.time, error, ".", markersize=2, label="kepler, drag, kepler")
    ax.set(title="A migrating planet", xlabel="time [yr]", ylabel="energy error against IAS15")


def correctors(ax: Axes, fraction: float) -> None:
    result = orbitsweep.converge(
        load("correctors", fraction), dt=0.02 / 2 ** np.arange(4), corrector=(0, 1, 3)
    )
    for variant in result.variant.to_numpy():
        one = result.sel(variant=variant).isel(system=0)
        ax.loglog(one["dt"], one.energy_error, "o-", label=f"{variant}: order {float(one.energy_order):.2f}")
    ax.set_xticks(result["dt"].to_numpy(), [f"{dt:g}" for dt in result["dt"].to_numpy()])
    ax.set_xticks([], minor=True)
    ax.set(title="Correctors under dissipation", xlabel="dt [yr]", ylabel="energy error against IAS15")


def relativity(ax: Axes, fraction: float) -> None:
    study = load("relativity", fraction)
    for method, width in zip(METHODS, (1.5, 5, 3, 1), strict=True):
        error = energy_error(orbitsweep.run(study, settings={"gr.apply": method}))
        orbits = error.time / study["bodies"][1]["P"]
        ax.loglog(orbits, np.maximum.accumulate(error.to_numpy()), linewidth=width, label=method)
    ax.set(title="K2-137 b under relativity", xlabel="orbits", ylabel="largest relative energy error so far")


def resonance(ax: Axes, fraction: float) -> None:
    study = load("resonance", fraction)
    reference = orbitsweep.run(study | IAS15)
    for method, width in zip(METHODS, (1.5, 5, 3, 1), strict=True):
        error = energy_error(orbitsweep.run(study, settings={"disc.apply": method}), reference)
        ax.loglog(error.time, np.maximum.accumulate(error.to_numpy()), linewidth=width, label=method)
    ax.set(title="A damped resonance", xlabel="time [yr]", ylabel="largest energy error against IAS15 so far")


def draw(fraction: float) -> Figure:
    figure = Figure(figsize=(14, 8), layout="constrained")
    experiments = (two_planets, oblate_star, migration, correctors, relativity, resonance)
    with warnings.catch_warnings():
        # Showing what goes wrong with euler is the point of the last two.
        warnings.filterwarnings("ignore", ".*euler", orbitsweep.StudyWarning)
        for place, experiment in enumerate(experiments, 1):
            ax = figure.add_subplot(2, 3, place)
            experiment(ax, fraction)
            ax.legend(frameon=False)
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", default="paper-figures.png", help="the picture to write")
    parser.add_argument("--fraction", type=float, default=1, help="the share of each experiment to run")
    arguments = parser.parse_args()
    draw(arguments.fraction).savefig(arguments.output)
