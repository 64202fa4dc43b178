"""What the plots draw is what the result holds."""

import numpy as np
import orbitsweep as osw
import pytest
from matplotlib.figure import Figure
from orbitsweep import plots
from orbitsweep import result as reading
from orbitsweep.plots.evolution import QUANTILES, quantile_rows
from orbitsweep.plots.outcomes import surviving_share
from orbitsweep.plots.sweep_axes import cell_medians
from small_studies import CROWDED, MIGRATING, PAIR

pytestmark = pytest.mark.filterwarnings("ignore::orbitsweep.StudyWarning")


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def crowded():
    return osw.run(CROWDED)


def test_the_survival_map_has_each_systems_time_in_its_cell(crowded, ax):
    plots.outcome_map(crowded, "survival_time", ax=ax)
    mesh = ax.collections[0]
    cells, stopped = np.asarray(mesh.get_array()).T.ravel(), crowded.status.values != 0
    assert 0 < stopped.sum() < len(stopped)
    assert cells[stopped] == pytest.approx(crowded.t_stop.values[stopped])
    assert (cells[~stopped] > mesh.norm.vmax).all()
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == ("c.a [au]", "c.m [msun]", "log")


def test_a_stopped_system_shows_no_final_orbit(crowded, ax):
    plots.outcome_map(crowded, "e", "c", ax=ax)
    assert (np.ma.getmaskarray(ax.collections[0].get_array()).T.ravel() == (crowded.status != 0)).all()


def test_the_survival_curve_falls_to_the_share_that_finished(crowded, ax):
    share = plots.survival(crowded, ax=ax).lines[0].get_ydata()
    assert share[-1] == pytest.approx((crowded.status == 0).mean())
    assert (np.diff(share) <= 0).all()


def test_a_system_that_finished_early_is_not_counted_as_stopped():
    ends, stopped = np.array([1.0, 2, 3, 4]), np.array([True, False, True, False])
    assert surviving_share(ends, stopped, np.array([0.5, 1, 2.5, 3.5])) == pytest.approx(
        [1, 0.75, 0.75, 0.375]
    )


@pytest.mark.parametrize("elements", ["jacobi", "heliocentric"])
def test_period_ratios_allow_for_the_masses(elements, ax):
    bodies = [{"m": 1}, {"m": 0.01, "P": 1}, {"m": 0.02, "P": 4}, {"m": 0.03, "P": 20}]
    plots.bands(osw.run(PAIR | {"bodies": bodies, "elements": elements}), "period_ratio", ax=ax)
    assert [line.get_ydata()[0] for line in ax.lines[:2]] == pytest.approx([4, 5], rel=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_bands_of_systems_with_times_of_their_own(sign, ax):
    study = MIGRATING | {"sweep": {"grid": {"t_end": [sign * 5, sign * 20], "b.tau_a": [-100]}}}
    times, a = plots.bands(osw.run(study), "a", ax=ax).lines[0].get_data()
    assert (times[0], times[-1]) == (0, sign * 20)
    assert a == pytest.approx(np.exp(-times / 100), rel=1e-3)


def test_negative_timescales_from_numpy_get_a_logarithmic_axis(ax):
    study = MIGRATING | {
        "sweep": {"grid": {"b.tau_a": -np.geomspace(100, 3000, 6), "b.e": np.linspace(0.01, 0.3, 4)}}
    }
    plots.outcome_map(osw.run(study), "a", ax=ax)
    assert (ax.get_xlabel(), ax.get_xscale(), ax.get_yscale()) == ("−b.tau_a [yr]", "log", "linear")


def test_a_map_is_over_the_paths_that_matter(ax):
    draws = {"b.M": [0, 6], "b.a": [1, 1.1], "b.inc": [0, 1], "b.tau_a": [-300, -100]}
    sweep = {"random": {path: {"uniform": ends} for path, ends in draws.items()}, "samples": 200}
    plots.outcome_map(osw.run(MIGRATING | {"sweep": sweep}), "a", ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("b.a [au]", "b.tau_a [yr]")


def test_the_budget_draws_work_that_meets_the_change(ax):
    work, change = plots.budget(osw.dissipation(MIGRATING), ax=ax).lines
    assert work.get_ydata()[-1] == pytest.approx(-2e-6 * np.pi**2 * np.expm1(10 / 300), rel=1e-3)
    assert change.get_ydata()[-1] == pytest.approx(work.get_ydata()[-1], rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"body": "z"}, "star, b, c"),
        ({"x": "b.a"}, r"these do: c\.a, c\.m"),
        ({"quantity": "q"}, "does not store"),
    ],
)
def test_bad_choices_name_the_good_ones(crowded, ax, arguments, message):
    with pytest.raises(osw.InputError, match=message):
        plots.outcome_map(crowded, **{"quantity": "a", **arguments}, ax=ax)


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("seed", range(20))
def test_quantiles_and_medians_agree_with_numpy(seed):
    random = np.random.default_rng(seed)
    values = random.normal(size=(random.integers(1, 30), 7))
    values[random.random(values.shape) < random.random()] = np.nan
    np.testing.assert_allclose(quantile_rows(values), np.nanquantile(values, QUANTILES, axis=0), atol=1e-14)
    cells = np.broadcast_to(np.arange(7), values.shape).ravel()
    medians = np.nanquantile(values, 0.5, axis=0, method="lower")
    medians[np.isnan(values).mean(axis=0) > 0.5] = np.nan
    np.testing.assert_array_equal(cell_medians(cells, values.ravel(), 8), [*medians, np.nan])


@pytest.mark.parametrize("worth_a_read", [1, 1 << 14])
def test_a_large_result_is_sampled_in_blocks_and_counted_whole(crowded, tmp_path, monkeypatch, worth_a_read):
    limits = {"MOST_SYSTEMS": 9, "MOST_SERIES": 5, "MOST_SNAPSHOTS": 3, "BLOCK_VALUES": 100}
    for name, value in (limits | {"VALUES_WORTH_A_READ": worth_a_read}).items():
        monkeypatch.setattr(reading, name, value)
    osw.run(CROWDED, tmp_path / "crowded.nc").close()
    with reading.opened(tmp_path / "crowded.nc") as result:
        assert (len(result.shown), len(result.shown_in_series)) == (9, 5)
        np.testing.assert_array_equal(result.per_system("t_stop"), crowded.t_stop[result.shown])
        np.testing.assert_array_equal(result.series("a", body=2), crowded.a[result.shown_in_series, ::5, 2])
        assert result.status_counts["finished"] == (crowded.status == 0).sum()
