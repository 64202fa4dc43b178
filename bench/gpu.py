"""What the simulator and ptxas can tell of the CUDA kernels, and their times where there is a GPU."""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bench.command import Command, Study, workload
from bench.tables import DisagreementError, skipped, table

NAMES = ("pair", "compact4", "solar8", "migration", "gr", "reference", "survival")
LAYOUTS = ("block", "packed")
#: A multiprocessor's most warps and blocks, and its bytes of shared memory: in all, and kept by each block.
ARCHITECTURES = {
    "sm_75": (32, 16, 64 << 10, 0),
    "sm_80": (64, 32, 164 << 10, 1024),
    "sm_90": (64, 32, 228 << 10, 1024),
}


@dataclass
class Counts:
    """Of the advancing kernel, for one step of one system."""

    kernel: str
    fp64_warp_instructions: float
    divisions_and_roots: float
    warp_instructions: float
    lanes_at_work: float
    #: In every kernel of the run.
    unpinned: int
    threads: int
    shared_bytes: int


@dataclass
class Resources:
    registers: int
    spilled_bytes: int
    stack_bytes: int


def simulator(command: Command) -> Path:
    return command.build / "tests/ptxsim/libptxsim.so"


def ptxas() -> str | None:
    return shutil.which("ptxas") or shutil.which("/usr/local/cuda/bin/ptxas")


def short_name(mangled: str) -> str:
    found = re.search(r"advance_(lean|spread|full)|start_or_observe", mangled)
    return found[0] if found else mangled


def brief_study(name: str, layout: str) -> Study:
    """128 steps, or 30 or so of `ias15`, of as many systems as one block holds."""
    planets = len(workload(name)["bodies"]) - 1
    systems = 32 // planets if layout == "packed" else 1
    if name == "reference":
        return workload(name, systems=systems) | {"t_end": 5}
    return workload(name, systems=systems, steps=128)


def simulate(command: Command, study: Study, layout: str, variable: str) -> None:
    launcher = ("env", f"LD_PRELOAD={simulator(command)}", variable)
    command.run(study, ("--backend", "cuda", "--layout", layout), launcher)


def count(command: Command, study: Study, layout: str) -> Counts:
    with tempfile.NamedTemporaryFile("r") as log:
        simulate(command, study, layout, f"PTXSIM_STATS={log.name}")
        kernels = [json.loads(line) for line in log]
    (advance,) = (kernel for kernel in kernels if "advance_" in kernel["kernel"])
    steps, fp64 = command.steps(), advance["fp64_warp_instructions"]
    return Counts(
        short_name(advance["kernel"]),
        fp64 / steps,
        advance["fp64_div_sqrt_warp_instructions"] / steps,
        advance["warp_instructions"] / steps,
        advance["fp64_thread_instructions"] / (32 * fp64),
        sum(kernel["unpinned_fp64_warp_instructions"] for kernel in kernels),
        advance["block_threads"],
        advance["block_shared_bytes"],
    )


def assemble(command: Command, kernels: list[str], architecture: str) -> dict[str, Resources]:
    """Compiles the program's own PTX as a driver would."""
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        simulate(command, workload("pair", systems=1, steps=1), "block", f"PTXSIM_DUMP={folder}")
        for file in Path(folder).glob("*.ptx"):
            for entry in re.findall(r"\.entry (\w+)", file.read_text()):
                if short_name(entry) in kernels:
                    words = [
                        str(ptxas()),
                        "-v",
                        f"-arch={architecture}",
                        "-e",
                        entry,
                        "-o",
                        f"{folder}/out",
                        str(file),
                    ]
                    log = subprocess.check_output(words, stderr=subprocess.STDOUT, text=True)
                    found[short_name(entry)] = read_resources(log)
    return found


def read_resources(log: str) -> Resources:
    def numbers(pattern: str) -> list[int]:
        return [int(number) for number in re.findall(pattern, log)]

    stack = numbers(r"(\d+) bytes (?:stack frame|cumulative stack)")
    return Resources(
        numbers(r"Used (\d+) registers")[0], sum(numbers(r"(\d+) bytes spill stores")), max(stack)
    )


def occupancy(architecture: str, registers: int, counts: Counts) -> float:
    """By the rules of NVIDIA's occupancy calculator."""
    most_warps, most_blocks, shared, reserved = ARCHITECTURES[architecture]
    warps = -(-counts.threads // 32)
    by_registers = 4 * (16384 // (-(-registers // 8) * 256)) // warps
    by_shared = shared // (-(-(counts.shared_bytes + reserved) // 256) * 256)
    return min(most_blocks, most_warps // warps, by_registers, by_shared) * warps / most_warps


def simulated(command: Command) -> None:
    """The CUDA kernels, from the simulator and ptxas"""
    if not simulator(command).exists() or ptxas() is None:
        skipped("this build has no CUDA")
        return
    counts = {
        (name, layout): count(command, brief_study(name, layout), layout)
        for name in NAMES
        for layout in LAYOUTS
    }
    kernels = sorted({each.kernel for each in counts.values()})
    resources = {architecture: assemble(command, kernels, architecture) for architecture in ARCHITECTURES}

    def row(name: str, layout: str, each: Counts) -> list[object]:
        shares = (occupancy(arch, resources[arch][each.kernel].registers, each) for arch in ARCHITECTURES)
        figures = [
            each.warp_instructions,
            each.fp64_warp_instructions,
            each.divisions_and_roots,
            f"{each.lanes_at_work:.0%}",
        ]
        return [
            f"`{name}`",
            f"`{layout}`",
            f"`{each.kernel}`",
            *figures,
            " / ".join(f"{x:.0%}" for x in shares),
        ]

    each_one = " / ".join(ARCHITECTURES)
    header = ["Workload", "Layout", "Kernel", "Warp instructions a step", "FP64", "Divisions and roots"]
    table(
        [*header, "Lanes at work", f"Occupancy, {each_one}"],
        (row(*key, each) for key, each in counts.items()),
    )

    def across(kernel: str, field: str) -> str:
        return " / ".join(str(getattr(resources[arch][kernel], field)) for arch in ARCHITECTURES)

    fields = ("registers", "spilled_bytes", "stack_bytes")
    rows = ([f"`{kernel}`", *(across(kernel, field) for field in fields)] for kernel in kernels)
    table(["Kernel", f"Registers, {each_one}", "Spilled bytes", "Stack bytes"], rows)


def hardware_times(command: Command) -> None:
    """On a GPU"""
    if "--backend cuda" not in subprocess.check_output([command.program, "info"], text=True):
        skipped("there is no usable GPU")
        return

    def rows() -> Iterator[list[object]]:
        for name in NAMES:
            # A card needs many more systems than a CPU to fill it.
            study = workload(name, systems=command.scaled(32768))
            study["t_end"] *= command.scale / 32
            cpu, expected = command.seconds(study, ("--backend", "cpu")), command.export("final")
            seconds = []
            for layout in LAYOUTS:
                # The first run has the driver compile the kernels.
                seconds.append(command.seconds(study, ("--backend", "cuda", "--layout", layout), repeats=2))
                if command.export("final") != expected:
                    raise DisagreementError(f"{name}: `{layout}` differs from the CPU")
            yield [f"`{name}`", cpu, *seconds, cpu / min(seconds)]

    table(["Workload", "All cores, seconds", "`block`", "`packed`", "Times faster"], rows())
