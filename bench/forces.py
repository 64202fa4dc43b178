"""Each force beside REBOUNDx, on one core each."""

import math
import time
import warnings
from typing import Any

import numpy as np
import rebound
import reboundx

from bench import rebound_peer
from bench.command import Array, Command, Study, workload
from bench.peers import race, same_positions
from bench.rebound_peer import PeerRun
from bench.tables import table

STAR_SPIN = {"I": 0.0007, "spin": [0, 0, 0.2]}
ASTEROID = {"radius": 1e-4, "ye_body_density": 1e5, "ye_albedo": 0.1}
THERMAL = {"ye_k": 0.25, "ye_rotation_period": 0.1, "ye_emissivity": 0.9, "ye_thermal_inertia": 0.1}
AXIS = {"ye_spin_axis_x": 0.0, "ye_spin_axis_y": 0.6, "ye_spin_axis_z": 0.8}
LIGHT = {"ye_lstar": 0.1, "ye_stef_boltz": 1.0}
GAS = {"gas_df_rhog": 1e-8, "gas_df_alpha_rhog": -1.5, "gas_df_cs": 0.005, "gas_df_alpha_cs": -0.25}
NOISE = {f"{key}_{axis}": value for key, value in (("kappa", 1e-9), ("tau_kappa", 6.0)) for axis in "xyz"}
#: For each row: the effect, and the keys of the star and of each planet.
FORCES: dict[str, tuple[Study, Study, Study]] = {
    "lense_thirring": ({}, STAR_SPIN, {}),
    "yarkovsky_effect, simple": (LIGHT, {}, {"ye_flag": 1, **ASTEROID}),
    "yarkovsky_effect, full": (LIGHT, {}, {"ye_flag": 0, **ASTEROID, **THERMAL, **AXIS}),
    "gas_damping_timescale": ({"cs_coeff": 0.05, "tau_coeff": 1e3}, {}, {"d_factor": 1.0}),
    "gas_dynamical_friction": (GAS | {"gas_df_xmin": 0.05, "gas_df_hr": 0.05, "gas_df_Qd": 1.0}, {}, {}),
    "stochastic_forces, along the axes": ({}, {}, NOISE),
    "tides_dynamical": ({}, {}, {"radius": 1e-3}),
    "track_min_distance": ({}, {}, {}),
}
LIGHT_SPEEDS = {"lense_thirring": "lt_c", "yarkovsky_effect": "ye_c"}
LIGHT_SPEED = 10065.32
PEER_SYSTEMS = 4


def study_of(name: str, systems: int, method: str) -> Study:
    study = workload("spin", systems=systems, steps=50_000)
    if name == "tides_spin":
        return study
    effect, star, planet = FORCES[name]
    orbit_keys = ("name", "m", "a", "e", "inc")
    bodies = [{key: body[key] for key in orbit_keys if key in body} for body in study["bodies"]]
    applied = {} if method == "default" else {"apply": method}
    return study | {
        "units": {"G": 1, "c": LIGHT_SPEED},
        "bodies": [bodies[0] | star, *(body | planet for body in bodies[1:])],
        "effects": [{"type": name.split(",")[0], **effect, **applied}],
    }


def add_effect(sim: Any, study: Study) -> Any:
    """The caller keeps the result alive while the simulation runs."""
    extras = reboundx.Extras(sim)
    effect = dict(study["effects"][0])
    kind = effect.pop("type")
    has_own_step = effect.pop("apply", "kick") != "kick"
    for particle, body in zip(sim.particles, study["bodies"], strict=True):
        particle.r = body.get("radius", 0)
        for key in body.keys() - {"name", "m", "a", "e", "inc", "radius", "spin"}:
            particle.params[key] = body[key]
        if "spin" in body:
            particle.params["Omega"] = rebound.Vec3d(*body["spin"])
    if kind == "track_min_distance":
        for particle in sim.particles[1:]:
            particle.params["min_distance"] = math.inf
        extras.add_operator(extras.load_operator(kind))
    else:
        force = extras.load_force(kind)
        for key, value in (
            effect | ({LIGHT_SPEEDS[kind]: LIGHT_SPEED} if kind in LIGHT_SPEEDS else {})
        ).items():
            force.params[key] = value
        if has_own_step:
            step = extras.load_operator("integrate_force")
            step.params["force"], step.params["integrator"] = force, reboundx.integrators["rk2"]
            extras.add_operator(step)
        else:
            extras.add_force(force)
    if kind == "tides_spin":
        extras.initialize_spin_ode(force)
    # Operators and spins need synchronized coordinates.
    sim.integrator.safe_mode = int(has_own_step or kind in ("tides_spin", "track_min_distance"))
    # Otherwise REBOUNDx warns at every step, which is slow.
    sim.force_is_velocity_dependent = 0
    return extras


def run_peer(study: Study, initial: Array) -> PeerRun:
    seconds, steps, final = 0.0, 0, []
    for bodies in initial[:PEER_SYSTEMS]:
        sim = rebound_peer.simulation(bodies)
        sim.integrator = "whfast"
        sim.dt = study["integrator"]["dt"]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            extras = add_effect(sim, study)
            start = time.perf_counter()
            sim.integrate(study["t_end"], exact_finish_time=0)
        seconds += time.perf_counter() - start
        steps += sim.steps_done
        final.append(rebound_peer.state(sim))
        del extras
    return PeerRun(seconds, steps, np.array(final), [True] * len(final))


def against_reboundx(command: Command) -> None:
    """Each force against REBOUNDx"""
    systems = max(command.scaled(512), PEER_SYSTEMS)

    def row(name: str, method: str) -> list[object]:
        study = study_of(name, systems, method)
        seconds, peer = race(command, study, lambda initial: run_peer(study, initial))
        ours, theirs = seconds / command.steps(), peer.seconds / peer.steps
        # Small differences between the two forms of a force grow as the time squared, so compare early on.
        early = study | {"t_end": study["t_end"] / 10}
        command.run(early)
        initial, final = command.states()
        agreement = same_positions(name, final, run_peer(early, initial).final, 1e-3)
        return [name, method, 1e9 * ours, 1e9 * theirs, theirs / ours, agreement]

    # REBOUNDx can run these in one way alone.
    fixed = dict.fromkeys(("tides_spin", "tides_dynamical", "track_min_distance"), ("default",))
    fixed["stochastic_forces, along the axes"] = ("kick",)
    cases = [
        (name, method) for name in ("tides_spin", *FORCES) for method in fixed.get(name, ("kick", "rk2"))
    ]
    header = ["Effect", "`apply`", "ns a step", "REBOUNDx, ns a step", "Times faster"]
    table([*header, "Agreement"], (row(*case) for case in cases))
