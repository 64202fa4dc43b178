"""Runs that a release left unfinished resume, extend and merge as an unbroken run goes.

They do so to the bit, or else say that the round-off has changed.
"""

import csv
import io
import shutil
from pathlib import Path

import pytest
from store_checkpoints import RUNS

STORED = Path(__file__).parent / "stored"
# Each is VERSION/runs/NAME.
FINISHED = sorted(file.parent.relative_to(STORED) for file in STORED.glob("*/runs/*/finished.nc"))

# These use neither Kepler steps nor anything else whose last bits have changed.
SAME_ROUND_OFF = {"leapfrog", "ias15", "merger-ias15", "measures-ias15"}


@pytest.fixture
def stored(request, tmp_path):
    """A copy of the folder that the test's parameter names."""
    return Path(shutil.copytree(STORED / request.param, tmp_path / Path(request.param).name))


def of_stored(folders):
    return pytest.mark.parametrize("stored", folders, indirect=True, ids=str)


def columns(text):
    header, *rows = csv.reader(io.StringIO(text))
    return {name: [row[place] for row in rows] for place, name in enumerate(header)}


def assert_same_cells(found, wanted, folder, place):
    if folder.name in SAME_ROUND_OFF or found == wanted:
        assert found == wanted, place
    else:
        numbers = [[float(cell) for cell in cells] for cells in (found, wanted)]
        assert numbers[0] == pytest.approx(numbers[1], rel=1e-7, abs=1e-7, nan_ok=True), place


def assert_tells_of_round_off(message, folder):
    assert message.count("rounds differently") == (0 if folder.name in SAME_ROUND_OFF else 1)


def assert_same_exports(orbitsweep, result, unbroken, folder, tables):
    """In every column that the storing release had. A later one cannot be known for the part that it ran."""
    for table in tables:
        found, wanted = (columns(orbitsweep.export(file, table)) for file in (result, unbroken))
        for name in columns((folder / f"{table}.csv").read_text()):
            assert_same_cells(found[name], wanted[name], folder, (table, name))


def resume(orbitsweep, folder, run):
    result = folder / "unfinished.nc"
    message = orbitsweep(run.command, folder / "study.json", *run.flags, "-o", result, "--resume").stderr
    assert not Path(f"{result}.partial").exists()
    assert_tells_of_round_off(message, folder)
    return result, message


@of_stored(FINISHED)
def test_a_stored_result_exports_as_it_did(orbitsweep, stored):
    for table in RUNS[stored.name].tables:
        now = columns(orbitsweep.export(stored / "finished.nc", table))
        then = columns((stored / f"{table}.csv").read_text())
        assert {column: now[column] for column in then} == then


@of_stored(FINISHED)
def test_a_stored_checkpoint_resumes_as_an_unbroken_run_goes(orbitsweep, stored):
    folder, run = stored, RUNS[stored.name]
    result, message = resume(orbitsweep, folder, run)
    # `converge` prints its findings in place of that line.
    assert run.command == "converge" or "Resumed" in message
    unbroken = orbitsweep.run(folder / "study.json", *run.flags, command=run.command)
    assert_same_exports(orbitsweep, result, unbroken, folder, run.tables)


@of_stored([folder for folder in FINISHED if RUNS[folder.name].command == "run"])
def test_a_stored_result_extends_as_an_unbroken_run_goes(orbitsweep, stored):
    folder, run = stored, RUNS[stored.name]
    t_end = float(columns((folder / "summary.csv").read_text())["t_stop"][0])
    longer = (folder / "study.json", *run.flags, f"--set=t_end={1.25 * t_end}", "--set=outputs.count=5")
    message = orbitsweep("run", *longer, "-o", folder / "finished.nc", "--resume").stderr
    assert "Extended" in message
    assert_tells_of_round_off(message, folder)
    tables = [table for table in run.tables if table not in ("summary", "events")]
    assert_same_exports(orbitsweep, folder / "finished.nc", orbitsweep.run(*longer), folder, tables)


@of_stored(["version-1/runs", "version-2/runs"])
@pytest.mark.parametrize("resumed", [(), ("shard-1",), ("shard-0", "shard-1")])
def test_stored_shards_merge_with_each_other_and_with_new_ones(orbitsweep, stored, resumed):
    shards = [
        resume(orbitsweep, stored / name, RUNS[name])[0] if name in resumed else stored / name / "finished.nc"
        for name in ("shard-0", "shard-1")
    ]
    orbitsweep("merge", *shards, "-o", stored / "merged.nc")
    unbroken = orbitsweep.run(stored / "shard-0/study.json")
    assert_same_exports(
        orbitsweep, stored / "merged.nc", unbroken, stored / "shard-0", RUNS["shard-0"].tables
    )


@of_stored(["version-1/runs"])
def test_a_stored_unfinished_convergence_study_resumes(orbitsweep, stored):
    folder, run = stored / "converge", RUNS["converge"]
    result, _ = resume(orbitsweep, folder, run)
    unbroken = orbitsweep.run(folder / "study.json", *run.flags, command="converge")
    found, wanted = (columns(orbitsweep.export(file, "convergence")) for file in (result, unbroken))
    assert len(found["system"]) == 4100
    for name in ("system", "dt", "energy_error", "position_error", "steps"):
        assert_same_cells(found[name], wanted[name], folder, name)


def test_a_run_of_this_release_is_extended_without_a_word_of_round_off(orbitsweep):
    study = STORED / "version-1/runs/wh/study.json"
    result = orbitsweep.run(study, "--set=t_end=8")
    message = orbitsweep("run", study, "--set=t_end=16", "-o", result, "--resume").stderr
    assert "Extended" in message
    assert "rounds differently" not in message
