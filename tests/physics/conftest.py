import itertools
import json

import pytest
from physics_tools import Run


@pytest.fixture(scope="session")
def simulate(orbitsweep, tmp_path_factory):
    """Runs a study, given as a dict with any keys replaced, on the CPU unless told otherwise."""
    folder = tmp_path_factory.mktemp("physics")
    numbers = itertools.count()

    def run(study, *flags, command="run", backend=None, output=None, **changes):
        file = folder / f"{next(numbers)}.json"
        file.write_text(json.dumps({**study, **changes}))
        output = output or file.with_suffix(".nc")
        on_cpu = () if backend else ("--backend", "cpu")
        done = orbitsweep(command, file, "-o", output, "--quiet", *on_cpu, *flags, backend=backend)
        return Run(output, done.stderr)

    return run


@pytest.fixture
def refusal(orbitsweep, write_study, tmp_path):
    """The message with which a study is refused."""

    def refuse(study, **changes):
        message = orbitsweep("run", write_study(study, **changes), "-o", tmp_path / "r.nc", status=2).stderr
        assert not (tmp_path / "r.nc").exists()
        return message.replace(str(tmp_path), "")

    return refuse
