"""The result file as xarray sees it, and its exports."""

import csv
import io
import json
import math
import re
import subprocess

import netCDF4
import numpy as np
import pytest
import xarray as xr

STATE = ["m", "x", "y", "z", "vx", "vy", "vz"]
ELEMENTS = ["a", "e", "inc", "Omega", "omega", "M"]
STUDY = {
    "name": "pair",
    "units": {"length": "au", "time": "d", "mass": "msun"},
    "bodies": [
        {"name": "star", "m": 1},
        {"name": "b", "m": 1e-5, "a": 1, "e": 0.1, "inc": 0.2, "Omega": 0.3, "omega": 0.4, "M": 0.5},
        {"name": "c", "m": 1e-5, "a": 2, "e": 0.01},
    ],
    "integrator": {"type": "wh", "dt": 4},
    "t_end": 400,
    "outputs": {"count": 4},
    "sweep": {"grid": {"c.e": [0.01, 0.02, 0.3]}},
}
# Only the third system's outer planet gets this far out, between the second and the third snapshot.
ESCAPING = {**STUDY, "stop": {"escape_distance": 2.1}}


def test_xarray_opens_it_with_no_help(orbitsweep, write_study):
    result = xr.load_dataset(orbitsweep.run(write_study(STUDY)))
    assert result.x.dims == ("system", "time", "body")
    assert list(result.body) == ["star", "b", "c"]
    assert list(result.time) == [0, 100, 200, 300, 400]
    assert list(result.x.coords["c.e"]) == [0.01, 0.02, 0.3]
    units = [result[name].units for name in ("time", "m", "x", "vx", "inc", "t_stop")]
    assert units == ["d", "msun", "au", "au/d", "rad", "d"]
    assert json.loads(result.study) == STUDY
    assert (result.format_version, result.kind) == (2, "run")
    assert orbitsweep("--version").stdout.split()[1] == result.program_version
    start = result.sel(system=0, time=0, body="b")
    assert [float(start[name]) for name in ELEMENTS] == pytest.approx([1, 0.1, 0.2, 0.3, 0.4, 0.5], rel=1e-12)


@pytest.mark.parametrize("table", ["series", "final"])
def test_exports_read_back_to_the_stored_bits(orbitsweep, write_study, table):
    path = orbitsweep.run(write_study(ESCAPING))
    result, rows = xr.load_dataset(path), orbitsweep.rows(path, table)
    assert list(rows[0]) == ["system", "body", "t", *STATE, *ELEMENTS]
    assert [row["body"] for row in rows[:4]] == ["star", "b", "c", "star"]
    for name in STATE + ELEMENTS:
        stored = result[name if table == "series" else f"final_{name}"].values.ravel()
        assert [row[name].hex() for row in rows] == [float(value).hex() for value in stored]


def test_a_stopped_system_has_its_last_state_and_then_missing_values(orbitsweep, write_study):
    path = orbitsweep.run(write_study(ESCAPING))
    summary = orbitsweep.rows(path, "summary")
    assert [row["status"] for row in summary] == ["finished", "finished", "escape"]
    t_stop = summary[2]["t_stop"]
    (event,) = orbitsweep.rows(path, "events")
    assert event == {"system": 2, "t": t_stop, "event": "escape", "body": "c", "other": ""}
    star, _, planet = orbitsweep.rows(path, "final")[6:]
    assert planet["t"] == t_stop
    assert math.dist(*([body[axis] for axis in "xyz"] for body in (star, planet))) == pytest.approx(
        2.1, rel=1e-3
    )
    stopped = xr.load_dataset(path).sel(system=2)
    assert list(stopped.t) == [0, 100, 200, 300, 400]
    assert list(stopped.x.isnull().all("body")) == [False, False, False, True, True]
    assert list(stopped.energy.isnull()) == [False, False, False, True, True]


def test_the_summary_agrees_with_the_series(orbitsweep, write_study):
    path = orbitsweep.run(write_study(STUDY))
    energy, summary = xr.load_dataset(path).energy.values, orbitsweep.rows(path, "summary")
    expected = np.abs(energy / energy[:, :1] - 1).max(axis=1)
    assert [row["energy_error"] for row in summary] == pytest.approx(expected, abs=1e-15)
    assert [(row["steps"], row["c.e"]) for row in summary] == [(100, 0.01), (100, 0.02), (100, 0.3)]
    assert [row["max_e_b"] for row in summary] == pytest.approx([0.1] * 3, abs=1e-3)


def test_variables_picks_what_is_stored(orbitsweep, write_study):
    everything = orbitsweep.run(write_study(STUDY))
    path = orbitsweep.run(write_study(STUDY, "few.json", outputs={"count": 4, "variables": ["e", "a"]}))
    result = xr.load_dataset(path)
    assert {name for name in result.data_vars if "time" in result[name].dims} == {"t", "a", "e"}
    assert result.a.equals(xr.load_dataset(everything).a)
    assert orbitsweep.export(path, "series").startswith("system,body,t,a,e\n")
    assert orbitsweep.export(path, "final") == orbitsweep.export(everything, "final")


@pytest.mark.parametrize("variables", [[], ["t"]])
def test_no_variables_leaves_the_final_states(orbitsweep, write_study, variables):
    everything = orbitsweep.run(write_study(STUDY))
    path = orbitsweep.run(write_study(STUDY, "none.json", outputs={"count": 4, "variables": variables}))
    result = xr.load_dataset(path)
    assert {name for name in result.data_vars if "time" in result[name].dims} == {"t"}
    for table in ("final", "summary"):
        assert orbitsweep.export(path, table) == orbitsweep.export(everything, table)


def test_a_variable_that_the_study_lacks_draws_a_warning(orbitsweep, write_study, tmp_path):
    study = write_study(STUDY | {"outputs": {"count": 1, "variables": ["a", "rv", "P", "spin_x"]}})
    message = orbitsweep("run", study, "-o", tmp_path / "result.nc").stderr
    assert re.findall(r"outputs.variables: the study has no (\w+)", message) == ["spin_x"]


def test_a_swept_end_gives_each_system_its_own_times(orbitsweep, write_study):
    study = write_study(STUDY, outputs={"times": [50, 150]}, sweep={"grid": {"t_end": [100, 200]}})
    path = orbitsweep.run(study)
    result = xr.load_dataset(path)
    assert "time" not in result.coords
    np.testing.assert_array_equal(result.t, [[0, 50, 100, np.nan], [0, 50, 150, 200]])
    times = [row["t"] for row in orbitsweep.rows(path, "series") if row["body"] == "b"]
    assert times == [0, 50, 100, 0, 50, 150, 200]


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-2", "+b", 'a,"b";c', "<b>/Kepler 90 é", "e\u0301 星"])
def test_names_stay_text(orbitsweep, write_study, name):
    bodies = [*STUDY["bodies"][:2], {**STUDY["bodies"][2], "name": name}]
    path = orbitsweep.run(write_study(ESCAPING, bodies=bodies, sweep={"grid": {f"{name}.e": [0.3]}}))
    cell = "'" + name if name[0] in "=@+-" else name
    assert orbitsweep.rows(path, "final")[2]["body"] == cell
    assert orbitsweep.rows(path, "events")[0]["body"] == cell
    assert orbitsweep.rows(path, "summary")[0][f"{cell}.e"] == 0.3
    result = xr.load_dataset(path)
    assert result.body[2] == name
    assert [coordinate.path for coordinate in result.coords.values() if "path" in coordinate.attrs] == [
        f"{name}.e"
    ]


def test_a_budget_has_a_row_for_each_effect(orbitsweep, write_study):
    bodies = [*STUDY["bodies"][:2], {**STUDY["bodies"][2], "tau_a": -1e5}]
    effects = [{"type": "modify_orbits_forces", "name": "disc"}, {"type": "gr_potential"}]
    path = orbitsweep.run(write_study(STUDY, bodies=bodies, effects=effects), command="dissipation")
    rows = orbitsweep.rows(path, "budget")
    assert list(rows[0]) == ["system", "effect", "work", "torque_x", "torque_y", "torque_z"]
    assert [row["effect"] for row in rows] == ["disc", "gr_potential"] * 3
    assert [row["work"] for row in rows] == list(xr.load_dataset(path).work[:, -1].values.ravel())
    assert rows[0]["work"] < 0


def test_convergence_has_a_row_for_each_step_size(orbitsweep, write_study):
    path = orbitsweep.run(write_study(STUDY), "--dt", "10,5", command="converge")
    rows = orbitsweep.rows(path, "convergence")
    assert [(row["system"], row["dt"]) for row in rows] == [
        (system, dt) for system in range(3) for dt in (10, 5)
    ]
    assert [row["position_error"] for row in rows] == list(
        xr.load_dataset(path).position_error.values.ravel()
    )
    assert "It has: convergence" in orbitsweep("export", path, "--table", "final", status=2).stderr


def test_a_table_that_the_result_lacks_names_its_command(orbitsweep, write_study):
    path = orbitsweep.run(write_study(STUDY))
    assert "orbitsweep dissipation" in orbitsweep("export", path, "--table", "budget", status=2).stderr
    assert orbitsweep.export(path, "events") == "system,t,event,body,other\n"


def test_other_files_are_refused(orbitsweep, write_study, tmp_path):
    xr.Dataset({"x": ("y", [1.0])}).to_netcdf(tmp_path / "weather.nc")
    assert "not an orbitsweep result" in orbitsweep("export", tmp_path / "weather.nc", status=2).stderr
    path = orbitsweep.run(write_study(STUDY))
    (tmp_path / "torn.nc").write_bytes(path.read_bytes()[:5000])
    assert "torn.nc" in orbitsweep("export", tmp_path / "torn.nc", status=2).stderr
    with netCDF4.Dataset(path, "a") as later:
        later.format_version = 99
    assert "later release" in orbitsweep("export", path, status=2).stderr


def test_a_selection_saved_by_xarray_can_be_exported(orbitsweep, write_study, tmp_path):
    path = orbitsweep.run(write_study(STUDY))
    xr.load_dataset(path).sel(system=[1]).to_netcdf(tmp_path / "one.nc")
    header, *rows = orbitsweep.export(path, "final").splitlines()
    assert orbitsweep.export(tmp_path / "one.nc", "final").splitlines() == [header, *rows[3:6]]


def test_an_export_to_a_full_disk_fails(orbitsweep, write_study):
    command = [orbitsweep.path, "export", orbitsweep.run(write_study(STUDY))]
    with open("/dev/full", "w") as full:  # noqa: PTH123
        assert subprocess.run(command, stdout=full, stderr=subprocess.DEVNULL, check=False).returncode == 1


def test_seventy_systems_export_the_same_bytes_on_every_back_end(orbitsweep, write_study, any_gpu):
    study = write_study(
        ESCAPING,
        bodies=[*STUDY["bodies"][:2], {**STUDY["bodies"][2], "tau_a": -1e5, "tau_e": -1e4}],
        effects=[{"type": "modify_orbits_forces"}, {"type": "gr_potential"}],
        integrator={"type": "wh", "dt": 10},
        t_end=150,
        sweep={"random": {"c.e": {"uniform": [0, 0.2]}, "c.M": {"uniform": [0, 3]}}, "samples": 70},
    )
    exports = set()
    for flags in re.findall(r"--backend \w+ --\w+ \w+", orbitsweep("info", env=any_gpu).stdout):
        for threads in (1, 2) if "cpu" in flags else (1,):
            path = orbitsweep.run(study, *flags.split(), "--threads", threads, env=any_gpu)
            exports.add(
                tuple(orbitsweep.export(path, table) for table in ("summary", "final", "series", "events"))
            )
    ((summary, *_),) = exports
    statuses = [row["status"] for row in csv.DictReader(io.StringIO(summary))]
    assert len(statuses) == 70
    assert set(statuses) == {"finished", "escape"}
