"""Studies that run in milliseconds."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"

PAIR = {
    "name": "pair",
    "units": {"length": "au", "time": "yr", "mass": "msun"},
    "bodies": [
        {"name": "star", "m": 1},
        {"name": "b", "m": 1e-4, "a": 1, "e": 0.05},
        {"name": "c", "m": 1e-4, "a": 1.8, "e": 0.02, "inc": 0.01, "M": 2},
    ],
    "integrator": {"type": "wh", "dt": 0.02},
    "t_end": 10,
    "outputs": {"count": 10},
}

MIGRATING = PAIR | {
    "bodies": [{"name": "star", "m": 1}, {"name": "b", "m": 1e-6, "a": 1, "e": 0.01}],
    "effects": [{"type": "modify_orbits_forces", "name": "disc"}],
    "outputs": {"count": 100},
    "sweep": {"grid": {"b.tau_a": [-100, -300, -1000]}},
}

# Those that start within a Hill radius or so stop within a few orbits.
CROWDED = PAIR | {
    "stop": {"hill_radii": 1},
    "t_end": 100,
    "sweep": {"grid": {"c.a": {"linspace": [1.05, 1.6, 6]}, "c.m": {"logspace": [1e-5, 1e-3, 4]}}},
}

# Only an interruption ends it.
ENDLESS = PAIR | {"t_end": 1e9}
