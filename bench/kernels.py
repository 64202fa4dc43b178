"""Figures from the C++ benchmark programs."""

import json
import subprocess
from pathlib import Path

from bench.command import Command, Study
from bench.tables import table


def items_a_second(command: Command, pattern: str, repeats: int) -> dict[str, float]:
    """The best rate of each Google Benchmark whose name fits."""
    flags = [f"filter={pattern}", f"repetitions={repeats}", "min_time=0.1", "format=json"]
    words = [str(command.build / "bench/bench_stages"), *(f"--benchmark_{flag}" for flag in flags)]
    rates: dict[str, float] = {}
    for run in json.loads(subprocess.check_output(words, stderr=subprocess.DEVNULL))["benchmarks"]:
        if run["run_type"] == "iteration":
            rates[run["name"]] = max(rates.get(run["name"], 0), run["items_per_second"])
    return rates


def fma_peak(command: Command) -> float:
    return items_a_second(command, "fma_peak", 5)["fma_peak"]


def operations_a_step(command: Command, study: Study) -> float:
    path = Path(command.scratch.name) / "counted.json"
    path.write_text(json.dumps(study))
    return float(subprocess.check_output([command.build / "bench/count_operations", path]))


def stages(command: Command) -> None:
    """The stages of a step"""
    rates = items_a_second(command, "kepler|pair_forces|effect", command.repeats)
    table(["Stage", "ns for each system"], ([f"`{name}`", 1e9 / rate] for name, rate in rates.items()))
