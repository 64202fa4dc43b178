"""Everyday studies, with their stops, outputs and measures, beside REBOUND and REBOUNDx on one core."""

import contextlib
import random
import time
from typing import Any

import rebound

from bench import kernels, rebound_peer
from bench.command import ONE_CORE, Array, Command, Study, workload
from bench.peers import Comparison
from bench.tables import table

#: The peer's integrator for each workload.
PEERS = {
    "capture": "whfast",
    "map": "whfast",
    "short": "whfast",
    "megno": "whfast",
    "belt": "whfast",
    "belt-hybrid": "mercurius",
    "scatter": "trace",
    "embryos": "trace",
}
#: The massless bodies that share a copy of the planets (docs/massless-bodies.md).
GROUP_SIZES = {"belt": 48, "belt-hybrid": 2}
#: The peer runs randomly chosen systems until this time has passed.
PEER_SECONDS = 1.0
G_IN_AU_YR_MSUN = 39.47692642137301


def peer_simulation(name: str, study: Study, bodies: Array) -> Any:
    sim = rebound_peer.simulation(bodies)
    sim.G = G_IN_AU_YR_MSUN if "units" in study else 1
    sim.N_active = int((bodies[:, 0] > 0).sum())
    sim.integrator = PEERS[name]
    sim.dt = study["integrator"]["dt"]
    # REBOUND refuses MEGNO without safe_mode.
    if name not in ("scatter", "embryos", "megno"):
        sim.integrator.safe_mode = 0
    if study.get("outputs", {}).get("chaos"):
        sim.init_megno(seed=1)
    sim.exit_max_distance = study.get("stop", {}).get("escape_distance", 0)
    return sim


def peer_step_time(name: str, study: Study, initial: Array, summary: list[dict[str, str]]) -> float:
    """The peer has no stop at Hill radii, so it runs without one, for as long as our system did."""
    seconds, steps = 0.0, 0
    for system in random.Random(1).sample(range(len(initial)), len(initial)):
        sim = peer_simulation(name, study, initial[system])
        swept = {path: float(value) for path, value in summary[system].items() if path.endswith(".tau_a")}
        bodies = [
            body | {"tau_a": swept[path]} if (path := f"{body['name']}.tau_a") in swept else body
            for body in study["bodies"]
        ]
        extras = rebound_peer.add_effects(sim, study | {"bodies": bodies}) if "effects" in study else None
        start = time.perf_counter()
        with contextlib.suppress(rebound.Escape):
            sim.integrate(float(summary[system]["t_stop"]), exact_finish_time=0)
        seconds += time.perf_counter() - start
        steps += round(sim.t / study["integrator"]["dt"])
        del extras
        if seconds > PEER_SECONDS:
            break
    return seconds / steps


def shortened(command: Command, name: str) -> Study:
    study = workload(f"everyday/{name}")
    return study | {"t_end": study["t_end"] * command.scale}


def operations_a_step(command: Command, name: str, study: Study) -> float | None:
    if name == "megno":
        return None
    if name not in GROUP_SIZES:
        return kernels.operations_a_step(command, study)
    *others, population = study["bodies"]
    group = {"bodies": [*others, population | {"count": GROUP_SIZES[name]}], "sweep": {"samples": 64}}
    groups: float = population["count"] / GROUP_SIZES[name]
    return groups * kernels.operations_a_step(command, study | group)


def compare(command: Command, name: str) -> Comparison:
    study = shortened(command, name)
    first_systems = ("--shard", "0/25") if name == "short" else ()
    command.run(study | {"t_end": 1e-12, "outputs": {"count": 1}}, (*ONE_CORE, *first_systems))
    initial = command.final_states()
    seconds = [command.run(study)]
    summary = command.export("summary")
    peer_steps = [peer_step_time(name, study, initial, summary)]
    for _ in range(command.repeats - 1):
        seconds.append(command.run(study))
        peer_steps.append(peer_step_time(name, study, initial, summary))
    steps = sum(int(system["steps"]) for system in summary)
    return Comparison(min(seconds) / steps, min(peer_steps), operations_a_step(command, name, study))


def one_large_system(command: Command) -> None:
    """One system of many massless bodies"""

    def belt(count: int, steps: int) -> Study:
        study = workload("everyday/belt", steps=steps)
        study["bodies"][-1]["count"] = command.scaled(count)
        return study | {"outputs": {"variables": []}}

    def row(count: int) -> list[object]:
        seconds, megabytes = command.seconds_and_megabytes(belt(count, 200))
        return [command.scaled(count), seconds, megabytes]

    table(["Massless bodies", "Seconds for 200 steps", "Peak memory, MB"], map(row, [10**4, 10**5, 10**6]))
    study = belt(3000, 40_000)
    one, two = command.in_turns(
        [lambda n=n: command.run(study, ("--backend", "cpu", "--threads", n)) for n in "12"]
    )
    print(f"With 3000 bodies, two threads are {one / two:.2f} times as fast as one.\n")
