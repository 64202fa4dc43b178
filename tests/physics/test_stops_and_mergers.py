"""Escapes, encounters, collisions and failures, and the hybrid integrator that goes through encounters."""

import math

import numpy as np
import pytest
from physics_tools import IAS15, STAR, assert_same_bits, distance, drift, hybrid, split, wh


def each_integrator(dt):
    return pytest.mark.parametrize("integrator", [wh(dt), hybrid(dt), IAS15], ids=lambda i: i["type"])


def events(orbitsweep, run):
    return [(row["event"], row["body"], row["other"]) for row in orbitsweep.rows(run.path, "events")]


def head_on(m=1e-15, **keys):
    """Circles of 1 and 1.001, run in opposite senses from 2 radians apart."""
    b = {"name": "b", "m": m, "a": 1, **keys}
    return [STAR, b, {"name": "c", "m": m, "a": 1.001, "inc": math.pi, "M": -2, **keys}]


def time_of_approach(separation):
    angle = math.acos((1 + 1.001**2 - separation**2) / (2 * 1.001))
    return (2 - angle) / (1 + 1.001**-1.5)


@each_integrator(0.3)
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("body", "time"),
    [({"x": 1}, 1.1105710), ({"a": 1, "e": 0.999, "M": math.pi}, 3.1414031)],
    ids=["from rest", "grazing"],
)
def test_nothing_tunnels_through_the_star(simulate, integrator, body, time, direction):
    run = simulate(
        {"bodies": [{**STAR, "radius": 0.00465}, body]}, integrator=integrator, t_end=10 * direction
    )
    assert run.statuses == ["collision"]
    assert run.t_stop[0] == pytest.approx(direction * time, abs=2e-7)
    assert np.linalg.norm(run.final_r[0, 1]) == pytest.approx(0.00465, rel=1e-3)


@each_integrator(0.3)
def test_a_near_miss_of_the_star_is_no_collision(simulate, integrator):
    bodies = [{**STAR, "radius": 0.00465}, {"a": 1, "e": 0.9953, "M": math.pi}]
    assert simulate({"bodies": bodies}, integrator=integrator, t_end=20).statuses == ["finished"]


@each_integrator(0.15)
@pytest.mark.parametrize(
    ("bodies", "stop", "status", "separation"),
    [
        (head_on(), {"min_distance": 0.002}, "encounter", 0.002),
        (head_on(1.5e-12), {"hill_radii": 30}, "encounter", 30 * 1.0005e-4),
        (head_on(radius=0.002), {}, "collision", 0.004),
    ],
    ids=["min_distance", "hill_radii", "radii"],
)
def test_planets_that_meet_between_steps_stop(
    orbitsweep, simulate, integrator, bodies, stop, status, separation
):
    run = simulate({"bodies": bodies}, integrator=integrator, stop=stop, t_end=2, outputs={"count": 4})
    assert run.statuses == [status]
    assert run.t_stop[0] == pytest.approx(time_of_approach(separation), abs=1e-4)
    assert np.linalg.norm(run.final_r[0, 1] - run.final_r[0, 2]) == pytest.approx(separation, abs=2e-4)
    assert np.isnan(run.x[0, :, 1]).tolist() == [False, False, True, True, True]
    [(event, *pair)] = events(orbitsweep, run)
    assert (event, sorted(pair)) == (status, ["b", "c"])
    assert run.event_t.tolist() == run.t_stop.tolist()


@each_integrator(0.15)
def test_a_near_miss_is_measured_and_goes_on(simulate, integrator):
    run = simulate({"bodies": head_on()}, integrator=integrator, stop={"min_distance": 0.0008}, t_end=2)
    assert run.statuses == ["finished"]
    assert run.closest_approach[0] == pytest.approx(0.001, rel=0.05)


@each_integrator(0.3)
def test_an_escape_is_timed_inside_the_step(simulate, integrator):
    study = {"bodies": [STAR, {"a": -1, "e": 2}], "stop": {"escape_distance": 10}, "t_end": 100}
    run = simulate(study, integrator=integrator)
    anomaly = math.acosh(11 / 2)
    assert run.statuses == ["escape"]
    assert run.t_stop[0] == pytest.approx(2 * math.sinh(anomaly) - anomaly, abs=1e-5)


@pytest.mark.parametrize("integrator", [wh(0.2), hybrid(0.2), IAS15], ids=lambda i: i["type"])
def test_escape_is_measured_from_the_primary(orbitsweep, simulate, integrator):
    bodies = [STAR, {"name": "b", "m": 1e-3, "a": 1}, {"name": "c", "m": 1e-3, "x": 5, "vy": 2}]
    stop = {"escape_distance": 100, "on_escape": "remove"}
    run = simulate({"bodies": bodies}, integrator=integrator, stop=stop, t_end=1e5, outputs={"count": 10})
    assert run.statuses == ["finished"]
    assert [event[:2] for event in events(orbitsweep, run)] == [("escape", "c")]
    assert run.event_t[0] == pytest.approx(52.3, abs=0.05)
    assert np.isnan(run.x[0, 1:, 2]).all()
    assert run.final_a[0, 1] == pytest.approx(1, abs=1e-3)
    # The runaway takes more energy than the system had.
    assert run.energy_lost[0, -1] > run.energy[0, 0] > 0
    assert run.energy_error[0] < 1e-4


FALLING = {
    "bodies": [
        {**STAR, "radius": 0.1},
        {"name": "east", "m": 1e-6, "x": 0.101, "vx": -1},
        {"name": "west", "m": 1e-6, "x": -0.101, "vx": 1},
        {"name": "planet", "m": 1e-5, "a": 3, "tau_a": -1e3},
    ],
    "effects": [{"type": "modify_orbits_forces"}],
    "stop": {"on_collision": "merge"},
    "t_end": 100,
    "outputs": {"times": [50, 100]},
}


@each_integrator(0.01)
def test_two_mergers_in_one_step_keep_the_books(orbitsweep, simulate, integrator):
    run = simulate(FALLING, integrator=integrator)
    assert sorted(events(orbitsweep, run)) == [("collision", "east", "star"), ("collision", "west", "star")]
    np.testing.assert_allclose(run.final_m[0], [1 + 2e-6, np.nan, np.nan, 1e-5], rtol=1e-15)
    assert drift(run.momentum) < 1e-18
    assert run.final_a[0, 3] == pytest.approx(3 * math.exp(-0.1), rel=1e-3)

    half = simulate(FALLING, integrator=integrator, t_end=50, outputs={"times": [50]})
    assert_same_bits(run, simulate(FALLING, "--resume", integrator=integrator, output=half.path))


@each_integrator(0.02)
def test_a_merger_keeps_mass_momentum_and_accounts_for_energy(orbitsweep, simulate, integrator):
    light = {"name": "b", "m": 1e-7, "a": 1, "M": -1, "radius": 0.01}
    heavy = {"name": "c", "m": 3e-7, "a": 1.001, "inc": 1, "M": -1, "radius": 0.01}
    bodies = [STAR, light, heavy, {"name": "d", "m": 1e-7, "a": 4}]
    study = {"bodies": bodies, "center": False, "stop": {"on_collision": "merge"}, "t_end": 3}
    run = simulate(study, integrator=integrator, outputs={"count": 6})
    assert events(orbitsweep, run) == [("collision", "b", "c")]
    np.testing.assert_allclose(run.final_m[0], [1, np.nan, 4e-7, 1e-7], rtol=1e-15)
    assert drift(run.momentum) < 1e-20
    assert drift(run.point_mass_energy) > 0.1 * abs(run.energy[0, 0])
    assert drift(run.point_mass_energy + run.energy_lost) < 1e-5 * abs(run.energy[0, 0])
    assert np.nanmax(np.abs(run.final_r - simulate(study, integrator=IAS15).final_r)) < 1e-3


@each_integrator(0.02)
def test_a_merger_keeps_the_volume(simulate, integrator):
    # The star swells to 0.1 * 2^(1/3) = 0.12599, between the two pericentres.
    bodies = [
        {**STAR, "radius": 0.1},
        {"m": 1e-12, "x": 0.3, "radius": 0.1},
        {"name": "probe", "m": 1e-12, "q": 0.125, "e": 0.9, "M": -0.5},
    ]
    sweep = {"grid": {"probe.q": [0.1255, 0.1265]}}
    run = simulate(
        {"bodies": bodies}, integrator=integrator, stop={"on_collision": "merge"}, t_end=2, sweep=sweep
    )
    assert run.event_system.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    "integrator",
    [
        wh(0.15),
        wh(0.15, corrector=11),
        hybrid(0.15),
        {"type": "leapfrog", "dt": 0.02},
        split(0.15, ["interaction", 0.5], ["kepler", 1], ["interaction", 0.5]),
    ],
    ids=["wh", "corrector", "hybrid", "leapfrog", "split"],
)
def test_losing_massless_bodies_costs_the_planets_no_accuracy(simulate, integrator):
    planets = [STAR, {"m": 1e-3, "a": 1, "e": 0.05}, {"m": 3e-4, "a": 1.84, "e": 0.05, "M": 2}]
    runaways = [{"z": 5 + i, "vz": 1 + i / 10} for i in range(30)]
    study = {"integrator": integrator, "t_end": 200, "outputs": {"count": 50}}
    alone = simulate(study, bodies=planets)
    run = simulate(study, bodies=planets + runaways, stop={"escape_distance": 100, "on_escape": "remove"})
    assert len(run.event_t) == len(runaways)
    assert run.energy_error < 3 * alone.energy_error


@each_integrator(0.1)
def test_the_step_limit_stops_a_system(simulate, integrator):
    run = simulate({"bodies": [STAR, {"a": 1}]}, integrator=integrator, stop={"max_steps": 25}, t_end=100)
    assert run.statuses == ["step_limit"]
    assert run.steps[0] == 25
    assert run.final_x[0, 1] == pytest.approx(math.cos(run.t_stop[0]), abs=1e-13)


@each_integrator(0.1)
def test_an_overflow_is_a_failure_and_spares_the_others(simulate, integrator):
    blast = {"type": "formula", "parameters": {"k": 0}, "ax": "if(t > 5, k*k*x, 0)", "ay": "0", "az": "0"}
    study = {"bodies": [STAR, {"m": 1e-5, "a": 1}, {"m": 1e-5, "a": 2}], "effects": [blast], "t_end": 20}
    study |= {"integrator": integrator, "stop": {"escape_distance": 100}}
    run = simulate(study, sweep={"grid": {"formula.k": [0, 1e200, 0]}})
    assert run.statuses == ["finished", "failed", "finished"]
    # The kick at t = 5.05 overflows, and the next step's drift meets it.
    assert 5 <= round(run.t_stop[1], 9) <= 5.2
    assert (run.final_state[[0, 2]] == simulate(study).final_state).all()


@each_integrator(0.05)
def test_the_largest_eccentricity_is_seen_between_snapshots(simulate, integrator):
    bodies = [STAR, {"m": 1e-3, "a": 1, "e": 0.01}, {"m": 1e-3, "a": 1.6, "e": 0.1, "M": 2}]
    study = {"bodies": bodies, "integrator": integrator, "t_end": 1500}
    sparse = simulate(study)
    dense = simulate(study, outputs={"count": 5000}).e[0, :, 1].max()
    assert dense > 1.2 * sparse.e[0, :, 1].max()
    assert sparse.max_e[0, 1] == pytest.approx(dense, rel=0.05)


ENCOUNTER = {
    "bodies": [
        STAR,
        {"name": "b", "m": 1e-3, "a": 1},
        {"name": "c", "m": 1e-3, "x": 1.05, "z": 0.00736, "vx": -0.25, "vy": 1},
    ],
    "t_end": 4,
    "outputs": {"count": 4},
}


@pytest.mark.parametrize(
    ("kind", "keys", "dt"),
    [
        ("modify_orbits_forces", {"tau_a": -100, "tau_e": -30}, 0.005),
        ("gr_potential", {}, 0.005),
        # A mass changes between drifts, so the step must resolve the encounter in which it pulls.
        ("modify_mass", {"tau_mass": 5}, 0.0003),
    ],
)
def test_the_hybrid_goes_through_an_encounter_with_effects(simulate, kind, keys, dt):
    star, b, c = ENCOUNTER["bodies"]
    study = ENCOUNTER | {
        "bodies": [star, b, c | keys],
        "effects": [{"type": kind}],
        "units": {"G": 1, "c": 30},
    }
    reference = simulate(study, integrator=IAS15)
    size = distance(reference, simulate(ENCOUNTER, integrator=IAS15))
    assert distance(simulate(study, integrator=hybrid(dt)), reference) < 0.01 * size


def test_the_hybrid_scatters_a_massless_body(simulate):
    star, b, c = ENCOUNTER["bodies"]
    study = ENCOUNTER | {"bodies": [star, b, c | {"m": 0}]}
    reference = simulate(study, integrator=IAS15)
    assert distance(simulate(study, integrator=hybrid(0.03125)), reference) < 1e-3
    assert distance(simulate(study, integrator=wh(0.03125)), reference) > 0.1


def test_the_hybrid_stops_inside_an_encounter(simulate):
    study = ENCOUNTER | {"stop": {"min_distance": 0.01}}
    run, reference = (simulate(study, integrator=integrator) for integrator in (hybrid(0.03125), IAS15))
    assert run.statuses == reference.statuses == ["encounter"]
    assert run.t_stop[0] == pytest.approx(reference.t_stop[0], abs=1e-4)


def test_the_hybrid_keeps_the_energy_of_an_unstable_system(simulate):
    bodies = [
        STAR,
        *({"name": f"p{i}", "m": 1e-4, "a": 1.06**i, "inc": 0.01 * i, "M": 2 * i} for i in range(3)),
    ]
    study = {"bodies": bodies, "t_end": 300, "outputs": {"count": 10}}
    study["sweep"] = {"random": {"p1.M": {"uniform": [1, 3]}}, "samples": 16, "seed": 1}
    switched, plain = (simulate(study, integrator=integrator) for integrator in (hybrid(0.05), wh(0.05)))
    assert switched.energy_error.max() < 1e-5
    assert plain.energy_error.max() > 1e-3
