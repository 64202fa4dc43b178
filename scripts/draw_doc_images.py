"""Draws the pictures in docs/images from the examples. Needs the Python package."""

from pathlib import Path

import orbitsweep
from matplotlib.figure import Figure
from orbitsweep import plots

ROOT = Path(__file__).resolve().parent.parent


def draw_capture() -> Figure:
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    result = orbitsweep.run(ROOT / "examples/capture.json")
    plots.outcome_map(result, "period_ratio", ax=figure.subplots())
    return figure


def draw_stability_map() -> Figure:
    figure = Figure(figsize=(11, 4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    result = orbitsweep.run(ROOT / "examples/stability-map.json")
    plots.outcome_map(result, "survival_time", ax=left)
    plots.survival(result, ax=right)
    return figure


if __name__ == "__main__":
    draw_capture().savefig(ROOT / "docs/images/capture.png", dpi=100)
    draw_stability_map().savefig(ROOT / "docs/images/stability-map.png", dpi=100)
