"""How the cost grows with threads, outputs, systems, steps and bodies."""

import os
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from bench.command import Command, Study, workload
from bench.tables import skipped, table


def threads(command: Command) -> None:
    """Threads"""
    cores = len(os.sched_getaffinity(0))
    if cores == 1:
        skipped("there is one core")
        return
    systems_each = command.scaled(1024)
    study = workload("pair", systems=systems_each * cores, steps=100_000)
    share = workload("pair", systems=systems_each, steps=100_000)

    def separate_processes() -> float:
        """What the machine itself allows: its cores may share a clock budget, a cache or a physical core."""
        with ThreadPoolExecutor(cores) as pool:
            runs = [pool.submit(Command(command.build).run, share) for _ in range(cores)]
            return statistics.harmonic_mean(run.result() for run in runs)

    runs: dict[str, Callable[[], float]] = {
        str(count): partial(command.run, study, ("--backend", "cpu", "--threads", str(count)))
        for count in sorted({1, 2, cores})
    }
    runs[f"{cores} separate processes"] = separate_processes
    seconds = command.in_turns(list(runs.values()))
    rows = ([name, time, seconds[0] / time] for name, time in zip(runs, seconds, strict=True))
    table(["Threads", "Seconds", "Times one thread"], rows)


def apply_methods(command: Command) -> None:
    """The ways to apply a force, on `migration`"""
    study = workload("migration", systems=command.scaled(256), steps=100_000)
    methods = ("kick", "euler", "rk2", "rk4", "implicit_midpoint")
    studies = [study | {"effects": [study["effects"][0] | {"apply": method}]} for method in methods]
    seconds = command.in_turns([partial(command.run, each) for each in studies])
    rows = ([f"`{method}`", time, time / seconds[0]] for method, time in zip(methods, seconds, strict=True))
    table(["`apply`", "Seconds", "Times `kick`"], rows)


def outputs(command: Command) -> None:
    """Outputs, on `pair`"""
    study = command.ensemble("pair")
    counts = (1, 100, 1000)
    megabytes: dict[int, float] = {}

    def run(count: int) -> float:
        time = command.run(study | {"outputs": {"count": count}})
        megabytes[count] = command.result.stat().st_size / 1e6
        return time

    seconds = command.in_turns([partial(run, count) for count in counts])
    rows = (
        [count, time, megabytes[count], f"{max(0, 1 - seconds[0] / time):.0%}"]
        for count, time in zip(counts, seconds, strict=True)
    )
    table(["Outputs a system", "Seconds", "Result, MB", "Share of the run spent on outputs"], rows)


def systems(command: Command) -> None:
    """Systems: three bodies, 500 steps, final states only"""
    counts = [command.scaled(10**power) for power in range(2, 7)]
    megabytes: dict[int, float] = {}

    def run(count: int) -> float:
        """The mean of up to ten runs, since a short run escapes the slow spells that a long one must meet."""
        study: Study = workload("pair", systems=count, steps=500) | {"outputs": {"variables": []}}
        runs = [command.seconds_and_megabytes(study) for _ in range(min(10, counts[-1] // count))]
        megabytes[count] = max(peak for _, peak in runs)
        return statistics.mean(time for time, _ in runs)

    seconds = command.in_turns([partial(run, count) for count in counts])
    rows = (
        [f"{count:,}", time, time / before if before else "", megabytes[count]]
        for count, time, before in zip(counts, seconds, [0, *seconds], strict=False)
    )
    table(["Systems", "Seconds", "Times the row above", "Peak memory, MB"], rows)


def steps(command: Command) -> None:
    """Steps: 64 systems of `pair`"""

    def row(count: int) -> list[object]:
        seconds = command.seconds(workload("pair", systems=64, steps=count))
        return [f"{count:,}", seconds, 1e9 * seconds / (64 * count)]

    table(["Steps", "Seconds", "ns a step"], (row(command.scaled(10**power)) for power in range(3, 7)))


def ring(massive: int, massless: int, step_count: int) -> Study:
    """32 systems of light bodies on nested orbits, too far apart to meet."""
    masses = [1e-12] * (massive - 1) + [0] * massless
    planets = [{"m": m, "a": 1 + 0.01 * i, "M": 2.4 * i % 6.28} for i, m in enumerate(masses)]
    return {
        "bodies": [{"m": 1}, *planets],
        "integrator": {"type": "wh", "dt": 0.125},
        "t_end": 0.125 * step_count,
        "sweep": {"random": {"1.e": {"uniform": [0, 0.001]}}, "samples": 32, "seed": 1},
    }


def bodies(command: Command) -> None:
    """Bodies"""

    def row(massive: int, massless: int) -> list[object]:
        pairs = massive * (massive - 1) // 2 + massive * massless
        count = command.scaled(10_000_000 // (pairs + 8 * (massive + massless)))
        step = 1e9 * command.seconds(ring(massive, massless, count)) / (32 * count)
        return [massive, massless, step, step / (massive + massless), step / pairs]

    sizes = [(massive, 0) for massive in (4, 16, 64, 256, 512)] + [
        (3, massless) for massless in (16, 128, 1024)
    ]
    table(
        ["Massive", "Massless", "ns a step", "for each body", "for each pair"], (row(*size) for size in sizes)
    )
