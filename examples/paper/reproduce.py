#!/usr/bin/env python3
"""Runs the six experiments of Tamayo et al. (2020) and prints our values beside the reference ones.

The references were measured with REBOUND 5.0.0 and REBOUNDx 5.1.0. The exit status is 1 if any value is off.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

METHODS = ["euler", "rk2", "rk4", "implicit_midpoint"]
IAS15 = 'integrator={"type": "ias15"}'


@dataclass(frozen=True)
class Value:
    name: str
    ours: float
    reference: float
    # The largest of an oscillating error depends on where the snapshots fall.
    factor: float = 1.5

    @property
    def agrees(self) -> bool:
        return 1 / self.factor <= self.ours / self.reference <= self.factor


@dataclass(frozen=True)
class Lab:
    program: str
    short: bool

    def call(self, command: str, study: str, *flags: str) -> xr.Dataset:
        with tempfile.TemporaryDirectory() as folder:
            result = Path(folder, "result.nc")
            file = Path(__file__).with_name(f"{study}.json")
            arguments = [self.program, command, str(file), "-o", str(result), "--quiet", *flags]
            subprocess.run(arguments, check=True, stdout=subprocess.DEVNULL)
            return xr.load_dataset(result)

    def run(self, study: str, *settings: str) -> xr.Dataset:
        return self.call("run", study, *(f"--set={setting}" for setting in settings))


def two_planets(lab: Lab) -> Iterator[Value]:
    for integrator, reference in [("wh", 6.7e-10), ("leapfrog", 1.5e-5)]:
        result = lab.run("two_planets", f"integrator.type={integrator}")
        yield Value(f"`{integrator}`", result.energy_error.item(), reference)


def oblate_star(lab: Lab) -> Iterator[Value]:
    references = {
        # The first three are from REBOUND 5.2.5; the tests measure them again.
        "wh": [3.9e-9, 3.8e-9, 2.6e-9, 9.7e-9, 1.6e-7],
        "leapfrog": [3.4e-6, 3.3e-6, 2.0e-6, 1.1e-5, 1.4e-4],
    }
    for integrator, row in references.items():
        result = lab.run("oblate_star", f"integrator.type={integrator}")
        for e, error, reference in zip(result["b.e"].values, result.energy_error.values, row, strict=True):
            yield Value(f"`{integrator}`, e = {e:g}", error, reference)


def migration(lab: Lab) -> Iterator[Value]:
    references = {100: 6.3e-11, 1000: 2.4e-10, 2000: 1.1e-9, 3000: 5.0e-9}
    t_end = 1000 if lab.short else 3000
    span = [f"t_end={t_end}", f"outputs.count={10 * t_end}"]
    split, exact = lab.run("migration", *span), lab.run("migration", *span, IAS15, "drag.apply=null")
    error = abs(split.energy / exact.energy - 1)
    for t, reference in references.items():
        if t <= t_end:
            yield Value(f"up to t = {t}", error.sel(time=slice(t - 100, t)).max().item(), reference)
    if not lab.short:
        yield Value("final a", split.final_a.sel(body="b").item(), 0.0497871, factor=1.00001)


def correctors(lab: Lab) -> Iterator[Value]:
    references = {
        0: [3.9e-5, 2.0e-5, 9.8e-6, 4.9e-6],
        1: [9.6e-7, 2.4e-7, 6.0e-8, 1.5e-8],
        3: [3.0e-8, 1.9e-9, 1.2e-10, 7.7e-12],
    }
    result = lab.call("converge", "correctors", "--dt=0.02,0.01,0.005,0.0025", "--corrector=0,1,3")
    for corrector, row in references.items():
        variant = result.sel(system=0, variant=f"split corrector={corrector}")
        for dt, error, reference in zip(variant["dt"].values, variant.energy_error.values, row, strict=True):
            yield Value(f"corrector {corrector}, dt = {dt}", error, reference)
        yield Value(f"corrector {corrector}, order", variant.energy_order.item(), corrector + 1, factor=1.025)


def relativity(lab: Lab) -> Iterator[Value]:
    span = ["t_end=49.030522"] if lab.short else []
    for method in METHODS:
        energy = lab.run("relativity", f"gr.apply={method}", *span).energy.values[0]
        error = np.abs(energy / energy[0] - 1)
        if method != "euler":
            yield Value(f"`{method}`", error.max(), 3.7e-8)
        elif lab.short:
            yield Value("`euler`, 1e5 orbits", error.max(), 3.5e-6)
        else:
            yield Value("`euler`, 1e5 orbits", error[:101].max(), 3.5e-6)
            yield Value("`euler`, 1e6 orbits", error.max(), 3.5e-5)


def resonance(lab: Lab) -> Iterator[Value]:
    window = "outputs=" + json.dumps({"times": np.linspace(2e4, 20074, 741).tolist()})
    schemes = {method: [f"disc.apply={method}"] for method in METHODS}
    if lab.short:
        schemes = {method: [*schemes[method], "integrator.dt=0.02"] for method in ["euler", "rk2"]}
    else:
        schemes = {"ias15": [IAS15, "disc.apply=null"], **schemes}
    for name, settings in schemes.items():
        result = lab.run("resonance", window, *settings).isel(system=0, time=slice(1, None))
        a, e = result.a.mean("time").values, result.e.mean("time").values
        yield Value(f"`{name}`, inner e", e[1], 0.0225, factor=1.02)
        yield Value(f"`{name}`, outer e", e[2], 0.0242, factor=1.02)
        yield Value(f"`{name}`, period ratio", (a[2] / a[1]) ** 1.5 * (1.001 / 1.002) ** 0.5, 1.542, 1.002)
        yield Value(f"`{name}`, inner a", a[1], 0.7935, factor=1.002)


EXPERIMENTS: list[Callable[[Lab], Iterator[Value]]] = [
    two_planets,
    oblate_star,
    migration,
    correctors,
    relativity,
    resonance,
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="orbitsweep", help="the command to run")
    parser.add_argument("--short", action="store_true", help="cut the long experiments short")
    parser.add_argument("--only", choices=[experiment.__name__ for experiment in EXPERIMENTS])
    options = parser.parse_args()

    all_agree = True
    print("| Study | Value | orbitsweep | Reference | Agrees |\n| --- | --- | --- | --- | --- |")
    for experiment in EXPERIMENTS:
        if options.only not in (None, experiment.__name__):
            continue
        for value in experiment(Lab(options.program, options.short)):
            form = ".1e" if value.reference < 1e-3 else ".6g"
            numbers = [format(value.ours, form), format(value.reference, form)]
            cells = [experiment.__name__, value.name, *numbers, "yes" if value.agrees else "NO"]
            print("|", " | ".join(cells), "|", flush=True)
            all_agree &= value.agrees
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
