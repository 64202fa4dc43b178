"""usage: python -m bench [PART...]"""

import argparse
import os
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

from bench import (
    everyday,
    expressions,
    flags,
    forces,
    gpu,
    gpu_traffic,
    heyoka_peer,
    kernels,
    peers,
    scaling,
    transits,
    workload_table,
)
from bench.command import Command
from bench.tables import DisagreementError

PEERS = ("rebound", "reboundx", "heyoka", "ttvfast")
PARTS = {
    "peers": [workload_table.against_rebound, peers.against_whfast512],
    "forces": [forces.against_reboundx],
    "belt": [everyday.one_large_system],
    "heyoka": [heyoka_peer.against_heyoka],
    "transits": [transits.against_ttvfast],
    "single": [peers.single_systems],
    "threads": [scaling.threads],
    "apply": [scaling.apply_methods],
    "outputs": [scaling.outputs],
    "scaling": [scaling.systems, scaling.steps, scaling.bodies],
    "expressions": [expressions.against_plain_paths, expressions.populations],
    "kernels": [kernels.stages],
    "flags": [flags.calibration],
    "gpu": [gpu.simulated, gpu_traffic.host_path, gpu.hardware_times],
}


def describe_machine(command: Command) -> None:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next(
        (line.split(":")[1].strip() for line in lines if line.startswith("model name")), "an unnamed CPU"
    )
    version = subprocess.check_output([command.program, "--version"], text=True).strip()
    print(f"{version} on {model}, {len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f}.")
    installed = {package.name.lower(): package.version for package in metadata.distributions()}
    print(f"Peers: {', '.join(f'{name} {installed[name]}' for name in PEERS if name in installed)}.")
    print(f"Each time is the best of {command.repeats}.\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=sys.modules["bench"].__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parent.parent / "build")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each, of which the best counts")
    parser.add_argument(
        "--scale", type=float, default=1, help="shrinks the work, to try the benchmark itself"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"no part is called {', '.join(sorted(unknown))}; there are {', '.join(PARTS)}")

    command = Command(options.build, options.repeats, options.scale)
    describe_machine(command)
    start, status = time.perf_counter(), 0
    for section in (section for part in options.parts or PARTS for section in PARTS[part]):
        print(f"### {section.__doc__}\n", flush=True)
        try:
            section(command)
        except DisagreementError as error:
            print(f"\nFAILED: {error}\n", flush=True)
            status = 1
    print(f"The benchmark took {time.perf_counter() - start:.0f} s.")
    return status


if __name__ == "__main__":
    sys.exit(main())
