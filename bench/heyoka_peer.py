"""`ias15` against heyoka's batch mode, on gravity alone and at equal error."""

import importlib.util
import time
from typing import Any

import numpy as np

from bench.command import Array, Command, position_errors, workload
from bench.tables import DisagreementError, skipped, table

T_END = 500.0
SYSTEMS = 2048
#: The systems whose error is measured, against heyoka in extended precision.
CHECKED = 8
TOLERANCES = (1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-15, 2.2e-16, 1e-18)


def with_masses(initial: Array, states: Any) -> Array:
    return np.concatenate(
        [initial[..., :1], np.reshape(states, (len(initial), -1, 6)).astype(float)], axis=-1
    )


def exact_ends(equations: Any, initial: Array) -> Array:
    import heyoka

    wide = np.longdouble
    states = initial[..., 1:].reshape(len(initial), -1).astype(wide)
    integrator = heyoka.taylor_adaptive(equations, states[0], fp_type=wide, compact_mode=True)
    for state in states:
        integrator.time, integrator.state[:] = wide(0), state
        integrator.propagate_until(wide(T_END))
        state[:] = integrator.state
    return with_masses(initial, states)


def run_batches(equations: Any, initial: Array, tolerance: float) -> tuple[float, Array]:
    """Seconds, without the compilation of the equations, and the final states."""
    import heyoka

    lanes = heyoka.recommended_simd_size()
    batches = initial[..., 1:].reshape(len(initial) // lanes, lanes, -1).copy()
    integrator = heyoka.taylor_adaptive_batch(equations, batches[0].T.copy(), tol=tolerance)
    start = time.perf_counter()
    for batch in batches:
        integrator.set_time(0.0)
        integrator.state[:] = batch.T
        integrator.propagate_until(T_END)
        batch[:] = integrator.state.T
    return time.perf_counter() - start, with_masses(initial, batches)


def compare(command: Command, name: str, epsilon: float) -> list[object]:
    import heyoka

    study = workload(name, systems=CHECKED * command.scaled(SYSTEMS // CHECKED))
    study |= {"integrator": {"type": "ias15", "epsilon": epsilon}, "t_end": T_END}
    seconds = command.seconds(study)
    initial, final = command.states()
    equations = heyoka.model.nbody(initial.shape[1], masses=list(initial[0, :, 0]))
    exact = exact_ends(equations, initial[:CHECKED])

    def error(ends: Array) -> float:
        return float(np.median(position_errors(ends[:CHECKED], exact)))

    if not error(final) < 1e-8:
        raise DisagreementError(f"{name}: ias15 ends {error(final):.1e} from heyoka")
    # The loosest tolerance that is within a factor of two of our error, or else the tightest.
    for tolerance in TOLERANCES:
        peer_seconds, peer_final = run_batches(equations, initial, tolerance)
        if error(peer_final) <= 2 * error(final):
            break
    peer_seconds = min(peer_seconds, run_batches(equations, initial, tolerance)[0])
    ours = [f"{epsilon:g}", f"{error(final):.0e}", seconds]
    theirs = [f"{tolerance:g}", f"{error(peer_final):.0e}", peer_seconds]
    return [f"`{name}`", *ours, *theirs, peer_seconds / seconds]


def against_heyoka(command: Command) -> None:
    """`ias15` against heyoka's batch mode"""
    if importlib.util.find_spec("heyoka") is None:
        skipped("heyoka is not installed")
        return
    header = [
        "Bodies of",
        "`epsilon`",
        "Error",
        "Seconds",
        "heyoka: tolerance",
        "Error",
        "Seconds",
        "Times faster",
    ]
    cases = [("pair", 1e-9), ("pair", 1e-5), ("compact4", 1e-9)]
    table(header, (compare(command, name, epsilon) for name, epsilon in cases))
