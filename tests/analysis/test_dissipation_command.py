import json
import math
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

MIGRATION = Path(__file__).parents[2] / "bench/workloads/migration.json"
STAR = {"name": "star", "m": 1}
PLANET = {"name": "b", "m": 1e-5, "a": 1, "e": 0.02, "inc": 0.02}
LONE = {
    "bodies": [STAR, PLANET | {"tau_a": -2e4, "tau_e": -2e3, "tau_inc": -4e3}],
    "effects": [{"type": "modify_orbits_forces", "name": "disc"}],
    "integrator": {"type": "wh", "dt": 0.1},
    "t_end": 4000,
}


@pytest.fixture
def dissipation(orbitsweep, write_study, tmp_path):
    """Gives what --json printed, and the result."""

    def run(study, *flags, output="out.nc", **changes):
        file = study if isinstance(study, Path) else write_study(study, **changes)
        done = orbitsweep("dissipation", file, "-o", tmp_path / output, "--json", "--force", *flags)
        return json.loads(done.stdout), xr.load_dataset(tmp_path / output)

    return run


def test_the_migration_budget_closes_and_better_with_a_shorter_step(dissipation):
    (summary, long), (_, short) = (
        dissipation(MIGRATION, "--set", "sweep.samples=16", "--set", f"integrator.dt={dt}")
        for dt in (0.15625, 0.078125)
    )
    change = long.newtonian_energy - long.newtonian_energy.isel(time=0)
    gap = abs(change - long.work.sum("effect")).max("time")
    np.testing.assert_allclose(long.energy_closure, gap / abs(change).max("time"), rtol=1e-3)
    assert (long.energy_change == change.isel(time=-1)).all()
    assert summary["energy_closure"]["largest"] == long.energy_closure.max() < 1e-3
    assert short.energy_closure.max() < long.energy_closure.max() / 2
    assert long.angular_momentum_closure.max() < 1e-6


@pytest.mark.parametrize("effect", ["modify_orbits_forces", "modify_orbits_direct"])
def test_a_lone_planet_has_the_timescales_that_were_asked(dissipation, effect):
    sweep = {"grid": {"b.tau_a": [-2e4, 3e4]}}
    summary, result = dissipation(LONE, effects=[{"type": effect}], sweep=sweep)
    planet = result.sel(body="b")
    assert planet.tau_a_asked.values == pytest.approx([-2e4, 3e4])
    for element in ["a", "e", "inc"]:
        np.testing.assert_allclose(
            planet[f"tau_{element}_measured"], planet[f"tau_{element}_asked"], rtol=0.01
        )
    assert result.tau_a_measured.sel(body="star").isnull().all()
    printed = {time["element"]: time for time in summary["e_folding_times"]}
    assert printed["e"]["asked"]["median"] == pytest.approx(-2e3)
    assert printed["e"]["measured"]["median"] == pytest.approx(planet.tau_e_measured.mean().item())


def test_strong_damping_is_measured_above_its_floor_and_spares_the_semi_latus_rectum(dissipation):
    _, result = dissipation(LONE, bodies=[STAR, PLANET | {"e": 0.1, "tau_a": -1e6, "tau_e": -200}])
    planet = result.sel(system=0, body="b")
    assert planet.tau_e_measured == pytest.approx(-200, rel=0.01)
    assert planet.tau_p_measured == pytest.approx(-1e6, rel=0.001)
    assert -0.9e6 < planet.tau_a_measured < 0
    assert planet.tau_inc_asked.isnull()


def test_each_effect_gets_its_own_share(orbitsweep, dissipation, tmp_path):
    drag = {f"a{axis}": f"v{axis}/(2*-3e4)" for axis in "xyz"}
    effects = [*LONE["effects"], {"type": "formula", "name": "wind", **drag}]
    summary, _ = dissipation(LONE, bodies=[STAR, PLANET | {"inc": 0, "tau_a": -1e4}], effects=effects)
    disc, wind = orbitsweep.rows(tmp_path / "out.nc", "budget")
    e_folds = 4000 / 1e4 + 4000 / 3e4
    work = -0.5e-5 * math.expm1(e_folds)
    torque = 1e-5 * math.sqrt((1 - 0.02**2) / (1 + 1e-5)) * math.expm1(-e_folds / 2)
    for row, share in [(disc, 0.75), (wind, 0.25)]:
        assert row["work"] == pytest.approx(share * work, rel=1e-4)
        assert row["torque_z"] == pytest.approx(share * torque, rel=1e-4)
        assert row["torque_x"] == row["torque_y"] == 0
    assert [(e["effect"], e["work"]["median"]) for e in summary["effects"]] == [
        ("disc", disc["work"]),
        ("wind", wind["work"]),
    ]


@pytest.mark.parametrize("on_collision", ["stop", "merge"])
def test_the_budget_closes_when_a_planet_falls_into_the_star(dissipation, on_collision):
    bodies = [STAR | {"radius": 0.5}, PLANET | {"tau_a": -1000}, {"name": "c", "m": 1e-5, "a": 3}]
    _, result = dissipation(
        LONE, bodies=bodies, stop={"on_collision": on_collision}, integrator={"type": "ias15"}
    )
    assert result.event_t.size == 1
    assert result.energy_closure < 1e-9
    assert result.angular_momentum_closure < 1e-9
    assert result.tau_a_measured.sel(body="b") == pytest.approx(-1000, rel=1e-3)


def test_massless_dust_has_a_budget_per_unit_mass(dissipation):
    _, result = dissipation(LONE, bodies=[STAR, PLANET | {"m": 0, "tau_a": -2e4}])
    assert result.final_work.item() == pytest.approx(-0.5 * math.expm1(0.2), rel=1e-4)
    assert result.energy_closure < 1e-5


def test_merged_shards_are_the_whole_study(orbitsweep, dissipation, tmp_path):
    study = LONE | {"t_end": 100, "sweep": {"grid": {"b.tau_a": [-1e3, -2e3, -3e3]}}}
    _, whole = dissipation(study)
    for shard in range(2):
        dissipation(study, "--shard", f"{shard}/2", output=f"{shard}.nc")
    orbitsweep("merge", tmp_path / "0.nc", tmp_path / "1.nc", "-o", tmp_path / "merged.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "merged.nc"), whole)


def test_the_text_sets_measured_times_beside_asked_ones(orbitsweep, write_study, tmp_path):
    lines = orbitsweep("dissipation", write_study(LONE), cwd=tmp_path).stdout.splitlines()
    [(asked, measured)] = [line.split()[2:4] for line in lines if line.split()[:2] == ["b", "e"]]
    assert float(measured) == pytest.approx(float(asked), rel=0.01)
    assert (tmp_path / "study-dissipation.nc").exists()


def test_a_study_with_no_effects_is_refused(orbitsweep, write_study, tmp_path):
    study = write_study(LONE, bodies=[STAR, PLANET], effects=[])
    assert "no budget" in orbitsweep("dissipation", study, cwd=tmp_path, status=2).stderr
