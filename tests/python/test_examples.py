"""Each example, at a small size, gives the outcome that it is about."""

import json
import re
import runpy

import matplotlib.pyplot as plt
import numpy as np
import orbitsweep as osw
import pytest
from small_studies import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::orbitsweep.StudyWarning")

# In au, years and solar masses.
G = 39.476926421
C = 63241.077
SOLAR_RADIUS = 0.00465047
JUPITER_RADIUS = 0.000477895
JUPITER_MASS = 9.5459e-4
YEAR_IN_SECONDS = 31557600


def example(name, **changes):
    return json.loads(re.sub(r"^\s*//.*", "", (EXAMPLES / f"{name}.json").read_text(), flags=re.M)) | changes


def with_grid(name, grid, **changes):
    study = example(name, **changes)
    assert grid.keys() == study["sweep"]["grid"].keys()
    study["sweep"]["grid"] = grid
    return study


def period_ratios(a):
    return (a[..., 2:].to_numpy() / a[..., 1:-1].to_numpy()) ** 1.5


def test_the_demo_has_enough_systems():
    assert (
        osw.run(EXAMPLES / "capture.json", settings={"t_end": 1, "outputs.count": 1}).sizes["system"] >= 1024
    )


def test_slower_migration_and_heavier_planets_end_in_wider_resonances():
    result = osw.run(with_grid("capture", {"c.tau_a": [-3e3, -2e4], "b.m": ["30 mearth", "1 mjup"]}))
    assert period_ratios(result.final_a).ravel() == pytest.approx([4 / 3, 2, 3 / 2, 2], abs=0.02)


def test_mercury_advances_by_43_arcseconds_more_with_relativity():
    def advance(**changes):
        mercury = osw.run(example("mercury", t_end=200, **changes)).sel(body="Mercury", system=0)
        return (
            np.degrees(np.polyfit(mercury.time, np.unwrap(mercury.Omega + mercury.omega), 1)[0]) * 3600 * 100
        )

    newtonian = advance(effects=[])
    assert newtonian == pytest.approx(532, rel=0.01)
    assert advance() - newtonian == pytest.approx(42.98, abs=0.05)


def test_a_hot_jupiter_falls_in_at_the_predicted_time():
    result = osw.run(with_grid("hot-jupiter", {"b.a": [0.014, 0.024], "star.tctl_tau": ["30000 s"]}))
    mass, contact = 2 * JUPITER_MASS, 1.5 * (SOLAR_RADIUS + JUPITER_RADIUS)
    rate = 48 * 0.03 * 30000 / YEAR_IN_SECONDS * G * mass * (1 + mass) * (1.5 * SOLAR_RADIUS) ** 5
    assert result.status.values.tolist() == [3, 0]
    assert result.t_stop[0] == pytest.approx((0.014**8 - contact**8) / rate, rel=0.03)


def test_dust_drifts_at_the_poynting_robertson_rate():
    result = osw.run(with_grid("dust", {"grain.beta": [0.01, 0.05], "b.m": [1e-12]}, t_end=2))
    grain = result.sel(body="grain")
    # Without the planet, the angular momentum falls at beta G M / c for each radian turned.
    momentum = np.sqrt(G * grain.a * (1 - grain.e**2))
    mu = G * (1 - result["grain.beta"])
    a = 1 / (2 / 0.17 - G / 0.17 / mu)
    turned = 2 * np.sqrt(mu / a**3)
    expected = -result["grain.beta"] * G / C * turned
    assert (momentum[:, -1] - momentum[:, 0]).values == pytest.approx(expected.values, rel=0.01)


def test_trappist_1_transits_at_the_published_times():
    # Posterior means for each planet's first observed transit (Agol et al. 2021).
    seen = {"b": 7322.5179, "c": 7282.80583, "d": 7560.80187, "e": 7312.7139, "f": 7321.52239}
    seen |= {"g": 7294.77222, "h": 7662.55086}
    study = example("trappist-1", t_end=7700, outputs={"times": sorted(seen.values())})
    del study["sweep"]
    result = osw.run(study).isel(system=0)
    for planet, time in seen.items():
        state = result.sel(time=time, body=planet).drop_vars("body") - result.sel(time=time, body="star")
        assert state.y > 0
        assert abs(state.x / state.vx) * 1440 < 2, f"{planet} is off by more than 2 minutes"


def test_trappist_1_clones_keep_their_chain():
    result = osw.run(example("trappist-1", t_end=9000), settings={"sweep.samples": 8})
    assert (result.status == 0).all()
    assert np.unique(result["e.m"]).size == 8
    np.testing.assert_allclose(
        period_ratios(result.final_a) / [8 / 5, 5 / 3, 1.5, 1.5, 4 / 3, 1.5], 1, atol=0.015
    )


def test_pebbles_drift_fastest_at_a_stokes_number_of_one():
    stokes = np.array([0.25, 1, 4])
    result = osw.run(with_grid("gas-drag", {"drag.St": stokes}, t_end=100))
    a = result.a.sel(body="pebble", time=[50, 100]).to_numpy()
    speeds = 2 * 0.002 * np.sqrt(G / a.mean(axis=1)) * stokes / (1 + stokes**2)
    assert (a[:, 0] - a[:, 1]) / 50 == pytest.approx(speeds, rel=0.02)


def test_the_stability_map_has_survivors_in_the_middle_alone():
    result = osw.run(with_grid("stability-map", {"c.a": [1.08, 1.35, 1.62], "c.e": [0, 0.2]}, t_end=2000))
    assert (result.status == 0).values.tolist() == [False, False, True, False, False, False]


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    names = {}
    for cell in json.loads((EXAMPLES / "tour.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    plt.close("all")
    captured = abs(period_ratios(names["result"].final_a) - 2) < 0.05
    assert 0.1 < captured.mean() < 0.9
    assert "A tour" in (tmp_path / "tour.html").read_text("utf-8")


def test_the_papers_figures_are_drawn():
    panels = runpy.run_path(str(EXAMPLES / "draw_paper_figures.py"))["draw"](0.005).axes
    worst = [{line.get_label(): np.max(line.get_ydata()) for line in panel.lines} for panel in panels]
    assert [len(panel) for panel in worst] == [2, 2, 1, 3, 4, 4]
    assert worst[0]["wh"] < 1e-3 * worst[0]["leapfrog"]
    assert worst[4]["euler"] > 3 * worst[4]["rk4"]
