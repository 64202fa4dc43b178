"""Variables are compressed where that pays, and read back like any other."""

import numpy as np
import xarray as xr

STUDY = {
    "bodies": [{"name": "star", "m": 1}, {"name": "b", "m": 1e-5, "a": 1}, {"name": "c", "m": 2e-5, "a": 2}],
    "integrator": {"type": "wh", "dt": 0.1},
    "t_end": 10,
    "outputs": {"count": 99},
    "sweep": {"grid": {"b.e": {"linspace": [0.01, 0.1, 400]}}},
}
OF_THE_PLANE = {"z", "vz", "inc", "Omega"}


def compressed(result):
    return {name for name, variable in result.variables.items() if variable.encoding.get("zlib")}


def test_what_all_systems_share_is_compressed(orbitsweep, write_study):
    path = orbitsweep.run(write_study(STUDY))
    result = xr.load_dataset(path)
    assert compressed(result) == {"t", "m"} | OF_THE_PLANE
    assert result.m.encoding["fletcher32"]
    assert (result.m == [1, 1e-5, 2e-5]).all()
    assert (result.t == result.time).all()
    # The space that was reserved for the whole is given back.
    assert path.stat().st_blocks * 512 < 0.95 * result.nbytes


def test_swept_masses_are_not(orbitsweep, write_study):
    study = write_study(STUDY, sweep={"grid": {"b.m": {"linspace": [1e-6, 1e-5, 400]}}})
    assert compressed(xr.load_dataset(orbitsweep.run(study))) == {"t"} | OF_THE_PLANE


def test_missing_snapshots_are_compressed_after_a_long_run(orbitsweep, write_study):
    # The first system is the only one to run on: the others escape at their first apocentre.
    study = STUDY | {
        "bodies": [{"name": "star", "m": 1}, {"name": "b", "m": 1e-5, "a": 1}],
        "integrator": {"type": "wh", "dt": 0.2},
        "stop": {"escape_distance": 1.01},
        "sweep": {"grid": {"b.e": [0] + [0.1] * 5999}},
        "outputs": {"count": 3},
    }
    brief = xr.load_dataset(orbitsweep.run(write_study(study, t_end=100)))
    long = xr.load_dataset(orbitsweep.run(write_study(study, "long.json", t_end=4e5)))
    assert not {"x", "e"} & compressed(brief)
    assert {"x", "e"} <= compressed(long)
    assert np.isfinite(long.x[0]).all()
    assert np.isnan(long.x[1:, 1:]).all()
    assert (long.x[:, 0] == brief.x[:, 0]).all()
