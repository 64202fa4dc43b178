"""Whole commands beside REBOUND, REBOUNDx and WHFast512, on one core each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from bench import kernels, rebound_peer
from bench.command import Array, Command, Study, position_errors, workload
from bench.rebound_peer import PeerRun
from bench.tables import DisagreementError, skipped, table

#: How many of the systems the peer runs, and how far the two sides' final positions may differ.
#: Gravity alone is the same map on both sides, so only round-off parts them. REBOUNDx places a force's own
#: step outside the drifts, not between them, which shifts `gr` in phase.
COMPARISONS = {
    "pair": (16, 1e-5),
    "compact4": (16, 1e-5),
    "solar8": (16, 1e-5),
    "migration": (16, 1e-5),
    "gr": (12, 1e-3),
    "reference": (24, 1e-8),
    "survival": (48, None),
}
#: Chaotic systems end differently even in two runs of one program, but most have the same fate.
LEAST_SAME_FATE = 0.75


@dataclass
class Comparison:
    """Of one workload. The times are in seconds, for one of our steps of one system."""

    step: float
    peer_step: float
    #: Additions, multiplications and FMAs in that step.
    operations: float | None
    agreement: str = ""


def race(command: Command, study: Study, run_peer: Callable[[Array], PeerRun]) -> tuple[float, PeerRun]:
    """Our best time, and the peer's best run from the same initial states, in turns."""
    seconds = [command.run(study)]
    initial = command.states()[0]
    peer_runs = [run_peer(initial)]
    for _ in range(command.repeats - 1):
        seconds.append(command.run(study))
        peer_runs.append(run_peer(initial))
    return min(seconds), min(peer_runs, key=lambda run: run.seconds)


def same_positions(name: str, ours: Array, theirs: Array, tolerance: float) -> str:
    error = float(np.median(position_errors(ours[: len(theirs)], theirs)))
    if not error <= tolerance:
        raise DisagreementError(f"{name}: the final positions differ by {error:.1e}, over {tolerance:.0e}")
    return f"positions to {error:.0e}"


def same_fates(name: str, command: Command, survived: list[bool]) -> str:
    ours = [row["status"] == "finished" for row in command.export("summary")]
    same = sum(a == b for a, b in zip(ours, survived, strict=False))
    if same < LEAST_SAME_FATE * len(survived):
        raise DisagreementError(f"{name}: only {same} of {len(survived)} systems have the same fate")
    return f"{same} of {len(survived)} fates"


def compare(command: Command, name: str) -> Comparison:
    sample, tolerance = COMPARISONS[name]
    study = command.ensemble(name)
    seconds, peer = race(command, study, lambda initial: rebound_peer.run(study, initial[:sample]))
    steps, final = command.steps(), command.states()[1]
    if tolerance is None:
        agreement = same_fates(name, command, peer.survived)
        # Lifetimes vary too much for a sample's mean to stand for the ensemble's.
        peer_step = peer.seconds / peer.steps
    else:
        agreement = same_positions(name, final, peer.final, tolerance)
        peer_step = peer.seconds * len(final) / len(peer.final) / steps
    return Comparison(seconds / steps, peer_step, kernels.operations_a_step(command, study), agreement)


def against_whfast512(command: Command) -> None:
    """Against WHFast512"""
    if "avx512dq" not in Path("/proc/cpuinfo").read_text():
        skipped("WHFast512 needs a CPU with AVX-512")
        return

    def rows() -> Iterator[list[object]]:
        for name in ("pair", "compact4", "solar8"):
            # Its democratic heliocentric map drifts from ours in phase, so the two are compared early on.
            short = workload(name, systems=16, steps=200)
            command.run(short)
            initial, final = command.states()
            agreement = same_positions(name, final, rebound_peer.run_whfast512(short, initial).final, 1e-2)
            study = command.ensemble(name)
            ours = command.seconds(study) / command.steps()
            peer = rebound_peer.run_whfast512(study, np.tile(initial, (4, 1, 1)))
            theirs = peer.seconds / peer.steps
            yield [f"`{name}`", 1e9 * ours, 1e9 * theirs, theirs / ours, agreement]

    table(["Workload", "ns a step", "WHFast512, ns a step", "Times faster", "Agreement"], rows())


def single_systems(command: Command) -> None:
    """One system alone"""

    def row(name: str, study: Study) -> list[object]:
        study["t_end"] *= 5 * command.scale
        seconds, peer = race(command, study, partial(rebound_peer.run, study))
        return [f"`{name}`", command.steps(), seconds, peer.seconds, peer.seconds / seconds]

    names = [name for name in COMPARISONS if name != "survival"]
    header = ["Workload", "Steps", "Seconds", "REBOUND, seconds", "Times faster"]
    table(header, (row(name, workload(name, systems=1)) for name in names))
    start_up = command.seconds(workload("pair", systems=1, steps=1), flags=(), repeats=10)
    print(f"A whole command of one step, with default options, takes {1e3 * start_up:.0f} ms.\n")
