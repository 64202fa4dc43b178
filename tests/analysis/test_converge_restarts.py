"""`converge` has the checkpoints of `run`, and takes over the batches that format version 1 left."""

import shutil
import signal
from pathlib import Path

import pytest
import xarray as xr
from long_runs import CROWDED_WITHOUT_NOISE, HALTINGLY, held, work_folder

STEPS = ("--dt", "0.2,0.1", "--integrator", "wh,leapfrog")
STORED = Path(__file__).parents[1] / "run/stored/version-1/runs/converge"


def without_times(result):
    data = xr.load_dataset(result)
    return data.drop_vars([name for name in data if "cost" in name or "seconds" in name])


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stops_in_every_stage_change_nothing(orbitsweep, write_study, tmp_path, stop):
    study, result = write_study(CROWDED_WITHOUT_NOISE), tmp_path / "out.nc"
    command = ("converge", study, *STEPS, "-o", result, "--resume")
    for _ in range(3):
        with held(orbitsweep.path, *command, *HALTINGLY, count=4) as process:
            process.send_signal(stop)
        assert not result.exists()
    assert "--resume" in orbitsweep(*command[:-1], status=2).stderr
    assert "0.2,0.1" in orbitsweep("converge", study, "--dt=0.3", "-o", result, "--resume", status=2).stderr
    orbitsweep(*command)
    assert not work_folder(result).exists()
    unbroken = without_times(orbitsweep.run(study, *STEPS, command="converge"))
    assert unbroken.reference_event_count.any()
    xr.testing.assert_equal(without_times(result), unbroken)


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree(STORED, tmp_path / "stored"))


def resume(orbitsweep, folder, *flags, **options):
    command = ("converge", folder / "study.json", "-o", folder / "unfinished.nc", "--resume")
    return orbitsweep(*command, *(flags or ["--dt=0.25"]), **options).stderr


def test_a_whole_batch_is_kept_even_after_a_refusal(orbitsweep, stored):
    kept = xr.load_dataset(stored / "unfinished.nc.partial/batches/0.nc")
    assert "dt 0.25" in resume(orbitsweep, stored, "--dt=0.5", status=2)
    assert "computed again" not in resume(orbitsweep, stored)
    assert (xr.load_dataset(stored / "unfinished.nc").cost.values[:4096] == kept.cost.values).all()


@pytest.mark.parametrize(("file", "share"), [("0.nc", 0.5), ("header.nc", 0.5)])
def test_a_truncated_batch_is_computed_again(orbitsweep, stored, file, share):
    batches = stored / "unfinished.nc.partial/batches"
    kept = xr.load_dataset(batches / "0.nc")
    whole = (batches / file).read_bytes()
    (batches / file).write_bytes(whole[: int(share * len(whole))])
    message = resume(orbitsweep, stored)
    assert file in message
    assert "computed again" in message
    errors = xr.load_dataset(stored / "unfinished.nc").energy_error.values
    assert len(errors) == 4100
    # The release that wrote the batch rounded differently.
    assert errors[:4096] == pytest.approx(kept.energy_error.values, rel=0, abs=1e-14)
