"""Short versions of the six experiments of Tamayo et al. (2020)."""

import math
import runpy
from pathlib import Path

import pytest
import rebound
import reboundx

PAPER = Path(__file__).parents[2] / "examples/paper"
SCRIPT = runpy.run_path(str(PAPER / "reproduce.py"))


@pytest.mark.parametrize("experiment", SCRIPT["EXPERIMENTS"], ids=lambda experiment: experiment.__name__)
def test_agrees_with_the_reference(orbitsweep, experiment):
    values = list(experiment(SCRIPT["Lab"](str(orbitsweep.path), short=True)))
    assert values
    assert [value for value in values if not value.agrees] == []


def test_the_oblate_star_has_the_errors_that_reboundx_has(orbitsweep, tmp_path):
    summary = orbitsweep.rows(orbitsweep.run(PAPER / "oblate_star.json", output=tmp_path / "r.nc"), "summary")
    for row in summary[:3]:
        sim = rebound.Simulation()
        sim.G = 4 * math.pi**2
        sim.add(m=1)
        for a in (1, 2):
            sim.add(m=3e-6, a=a, e=row["b.e"])
        sim.move_to_com()
        sim.integrator, sim.dt = "whfast", 0.01
        extras = reboundx.Extras(sim)
        extras.add_force(extras.load_force("gravitational_harmonics"))
        sim.particles[0].params["J2"] = 2e-3
        sim.particles[0].params["R_eq"] = 1
        energies = []
        for _ in range(3126):
            energies.append(sim.energy() + extras.gravitational_harmonics_potential())
            sim.steps(320)
        expected = max(abs(energy / energies[0] - 1) for energy in energies)
        assert row["energy_error"] == pytest.approx(expected, rel=1e-3)
