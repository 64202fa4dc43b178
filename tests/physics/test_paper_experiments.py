"""Short versions of the six experiments of Tamayo et al. (2020)."""

import runpy
from pathlib import Path

import pytest

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "examples/paper/reproduce.py"))


@pytest.mark.parametrize("experiment", SCRIPT["EXPERIMENTS"], ids=lambda experiment: experiment.__name__)
def test_agrees_with_the_reference(orbitsweep, experiment):
    values = list(experiment(SCRIPT["Lab"](str(orbitsweep.path), short=True)))
    assert values
    assert [value for value in values if not value.agrees] == []
