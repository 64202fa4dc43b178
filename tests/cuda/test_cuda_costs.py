"""Instruction counts, registers and spills may not regress. `make bench PARTS=gpu` prints them."""

import pytest

from bench import gpu
from bench.command import Command, workload

#: FP64 warp instructions for one step of one system, by layout.
BEST_SO_FAR = {
    "pair": {"block": 160, "packed": 10},
    "compact4": {"block": 190, "packed": 24.8},
    "solar8": {"block": 259, "packed": 74.8},
    "migration": {"block": 182, "packed": 11.4},
    "gr": {"block": 720, "packed": 22.5},
    "reference": {"block": 3936, "packed": 246},
    "survival": {"block": 302, "packed": 35.3},
}
#: How a run is cut into launches depends on the clock, and moves the counts a little.
SLACK = 1.05
LEAN_WORKLOADS = ("pair", "compact4", "solar8", "migration")


@pytest.fixture(scope="module")
def command(orbitsweep, simulator):
    return Command(orbitsweep.path.parent)


@pytest.mark.parametrize("layout", gpu.LAYOUTS)
@pytest.mark.parametrize("name", gpu.NAMES)
def test_instruction_counts(command, name, layout):
    counts = gpu.count(command, gpu.brief_study(name, layout), layout)
    assert counts.unpinned == 0
    assert counts.fp64_warp_instructions <= SLACK * BEST_SO_FAR[name][layout]
    if layout == "packed" and name in LEAN_WORKLOADS:
        assert counts.kernel == "advance_lean"
        assert counts.lanes_at_work >= 0.8


def test_spare_threads_lower_the_count_of_a_block(command):
    study = workload("solar8", systems=1, steps=64)
    spread, plain = (gpu.count(command, study, layout) for layout in ("block", "packed"))
    assert spread.fp64_warp_instructions < 0.9 * plain.fp64_warp_instructions


@pytest.mark.parametrize("architecture", gpu.ARCHITECTURES)
def test_the_lean_kernels_stay_in_registers(command, architecture):
    found = gpu.assemble(command, ["advance_lean", "advance_spread"], architecture)
    assert len(found) == 2
    for resources in found.values():
        assert resources.registers <= 128
        assert resources.spilled_bytes == resources.stack_bytes == 0
