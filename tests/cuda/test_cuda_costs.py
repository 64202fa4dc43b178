"""Instruction counts, registers and spills may not regress. `make bench PARTS=gpu` prints them."""

import pytest

from bench import gpu, gpu_traffic
from bench.command import Command, workload

#: FP64 warp instructions for one step of one system, by layout.
BEST_SO_FAR = {
    "pair": {"block": 146, "packed": 9.1},
    "compact4": {"block": 175, "packed": 22.9},
    "solar8": {"block": 251, "packed": 74.8},
    "migration": {"block": 168, "packed": 10.5},
    "gr": {"block": 685, "packed": 21.4},
    "reference": {"block": 3936, "packed": 246},
    "survival": {"block": 254, "packed": 31},
}
#: Warp instructions of every kind.
MOST_FOR_A_THREAD = {"pair": 16, "compact4": 38, "migration": 19, "survival": 50}
#: Loads and stores of local memory, those that must look their memory up, and the cost of a team's mask.
SLOW_OPERATIONS = {"LDL", "STL", "LD", "ST", "MATCH"}
#: How a run is cut into launches depends on the clock, and moves the counts a little.
SLACK = 1.05
LEAN_WORKLOADS = ("pair", "compact4", "solar8", "migration")


@pytest.fixture(scope="module")
def command(orbitsweep, simulator):
    return Command(orbitsweep.path.parent)


@pytest.mark.parametrize(("name", "layout"), gpu.CASES)
def test_instruction_counts(command, name, layout):
    counts = gpu.count(command, gpu.brief_study(name, layout), layout)
    assert counts.unpinned == 0
    if layout != "thread":
        assert counts.fp64_warp_instructions <= SLACK * BEST_SO_FAR[name][layout]
    if layout == "packed" and name in LEAN_WORKLOADS:
        assert counts.kernel == "advance_lean"
        assert counts.lanes_at_work >= 0.8
        assert counts.bank_passes <= 1.1
    if layout == "thread":
        assert counts.kernel.startswith("advance_thread")
        assert counts.warp_instructions <= MOST_FOR_A_THREAD[name]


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


def test_the_thread_kernels_have_no_slow_operation(command):
    names = [f"advance_thread<{planets}{stops}>" for planets in range(1, 5) for stops in ("", ", stops")]
    found = gpu.assemble(command, names, "sm_80")
    assert len(found) == len(names)
    for name, resources in found.items():
        operations = gpu.machine_instructions(resources.cubin)
        assert operations["DFMA"] > 100, name
        assert resources.spilled_bytes == 0, name
        assert not SLOW_OPERATIONS & operations.keys(), name


def test_the_disassembly_shows_a_slow_operation_where_there_is_one(command):
    (lean,) = gpu.assemble(command, ["advance_lean"], "sm_80").values()
    assert "MATCH" in gpu.machine_instructions(lean.cubin)


def test_the_bus_and_the_host_have_little_to_do(command):
    found = gpu_traffic.measure(command)
    assert 0 < found.bytes_a_system <= 1000
    assert 0 < found.bytes_a_snapshot <= 1.25 * found.stored_bytes_a_snapshot
    assert found.blocking_copies == 0
    assert found.overlapping_copies >= 0.9 * found.copies > 0
    assert 0 < found.host_bytes_a_live_system < 4096
