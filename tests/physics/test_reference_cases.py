"""Final states against those of other programs. Each line of reference_cases.jsonl names its source."""

import json
from pathlib import Path

import numpy as np
import pytest

LINES = Path(__file__).with_name("reference_cases.jsonl").read_text().splitlines()
CASES = {name: (case, run) for case in map(json.loads, LINES) for name, run in case["runs"].items()}


def error(found, expected):
    """The worst body's, over the size of the largest."""
    return np.linalg.norm(found - expected, axis=1).max() / np.linalg.norm(expected, axis=1).max()


@pytest.mark.parametrize("name", sorted(CASES))
def test_final_state(simulate, name):
    case, settings = CASES[name]
    run = simulate(case["study"], integrator=settings["integrator"])
    expected = np.array(case["final"])
    assert run.statuses == ["finished"]
    assert error(run.final_r[0], expected[:, :3]) <= settings["tolerance"]
    assert error(run.final_v[0], expected[:, 3:]) <= settings["tolerance"]
