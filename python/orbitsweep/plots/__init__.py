"""Plots of results. Each takes a Dataset or a file, draws in `ax` or a new figure, and returns the axes."""

from orbitsweep.plots.evolution import bands, energy_change
from orbitsweep.plots.outcomes import histogram, outcome_map, survival
from orbitsweep.plots.studies import budget, convergence, timescales

__all__ = [
    "bands",
    "budget",
    "convergence",
    "energy_change",
    "histogram",
    "outcome_map",
    "survival",
    "timescales",
]
