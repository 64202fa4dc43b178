"""Markdown output."""

from collections.abc import Iterable, Sequence


class DisagreementError(Exception):
    """The two sides of a comparison did not compute the same thing, so their times mean nothing."""


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as soon as it has been measured."""
    print("| " + " | ".join(header) + " |")
    print("| --- " * len(header) + "|", flush=True)
    for row in rows:
        print(
            "| " + " | ".join(figure(cell) if isinstance(cell, float) else str(cell) for cell in row) + " |",
            flush=True,
        )
    print()


def figure(value: float) -> str:
    """Three significant digits, with no exponent in the everyday range."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:g}"


def skipped(reason: str) -> None:
    print(f"Skipped: {reason}.\n")
