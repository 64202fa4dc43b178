"""The table of every workload beside its peer."""

from bench import everyday, kernels, peers
from bench.command import Command
from bench.tables import table


def against_rebound(command: Command) -> None:
    """Against REBOUND with REBOUNDx"""
    peak = kernels.fma_peak(command)

    def row(name: str) -> list[object]:
        found = (peers if name in peers.COMPARISONS else everyday).compare(command, name)
        share = f"{found.operations / found.step / peak:.0%}" if found.operations else ""
        times = [1e9 * found.step, 1e9 * found.peer_step, found.peer_step / found.step]
        return [f"`{name}`", *times, share, found.agreement]

    header = ["Workload", "ns a step", "Peer, ns a step", "Times faster", "Share of FMA peak", "Agreement"]
    table(header, map(row, [*peers.COMPARISONS, *everyday.PEERS]))
    print(f"One core's measured peak is {peak / 1e9:.1f} billion double-precision FMAs a second.\n")
