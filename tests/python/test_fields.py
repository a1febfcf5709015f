"""Arithmetic on fields, slices of runs, and the way to xarray."""

import numpy as np
import pytest

import rapidtools
from rapidtools import figures


@pytest.fixture
def run(sample):
    return rapidtools.open(sample("physical"))


def test_arithmetic_keeps_the_axes_and_follows_the_units(run):
    sigma, u = run[-1]["density"], run[-1]["velocity_phi"]
    excess = sigma / sigma.average("phi") - 1
    assert excess.dims == ("r", "phi") and str(excess.unit) == ""
    assert excess.values == pytest.approx(sigma.values / sigma.values.mean(axis=1, keepdims=True) - 1)
    assert (sigma.average("phi") * sigma.average("r")).values.shape == (40, 64)
    energy = 0.5 * sigma * u**2
    assert energy.to("erg/cm2").values == pytest.approx(0.5 * sigma.to("g/cm2").values * u.to("cm/s").values ** 2)
    assert (sigma.to("g/cm2") * u.to("km/s")).to("cgs").values == pytest.approx((sigma * u).to("cgs").values)
    assert (u.to("km/s") + u).values == pytest.approx(2 * u.to("km/s").values)
    assert (sigma.to("g/cm2") / sigma).values == pytest.approx(1)
    assert abs(1 - 2 / u).values == pytest.approx(np.abs(1 - 2 / u.values))
    assert isinstance(np.log(sigma), np.ndarray) and len(repr(energy)) < 120


def test_extremes_and_means_are_numpy_s(run):
    first = run[0]["density"].to("g/cm2")
    ring = 20 * first.coords["r"] ** -0.5
    assert (first.max(), first.min(), first.mean()) == pytest.approx((ring[0], ring[-1], ring.mean()))
    assert first.max("phi").dims == ("r",) and first.max("phi").to("kg/m2").values == pytest.approx(10 * ring)
    assert float(first.min("r").mean("phi")) == pytest.approx(ring[-1])
    assert np.max(first) == first.max() and np.mean(first, axis=1, keepdims=True).shape == (40, 1)
    assert (first ** np.float64(2)).to("cgs").values[:, 0] == pytest.approx(ring**2)


def test_arithmetic_that_has_no_meaning_is_refused(run, sample):
    sigma = run[0]["density"]
    for other, cause in ((run[0]["velocity_r"], "mixes the dimensions"), (np.ones((2, 40, 64)), "does not fit"),
                         (rapidtools.open(sample("inertial"))[0]["density"], "different cells along r")):
        with pytest.raises(rapidtools.RapidError, match=cause):
            sigma + other


def test_a_field_plots_itself_in_physical_units(run):
    _, (left, right) = figures.panels(1, 2)
    (line,) = run[0].ring_mean().plot(ax=left)
    assert line.get_ydata() == pytest.approx(20 * (line.get_xdata() / 30) ** -0.5)
    assert (left.get_xlabel(), left.get_ylabel()) == ("r [au]", "density [g/cm2]")
    corners = run[0]["density"].plot(ax=right).get_coordinates()
    assert np.hypot(*corners.T).max() == pytest.approx(60, rel=0.01)


def test_slices_go_by_number(scratch_disk):
    run = rapidtools.open(scratch_disk)
    for cut in np.s_[1:3], np.s_[::2], np.s_[-2:], np.s_[3:0:-1], np.s_[9::-2], np.s_[7:], np.s_[:9:-1]:
        assert [snapshot.number for snapshot in run[cut]] == [0, 1, 2, 3, 4][cut]
    (scratch_disk / "snapshot_00001.h5").unlink()
    assert [snapshot.number for snapshot in run[2:4]] == [2, 3]


def test_the_data_set_reads_only_what_is_used(scratch_disk):
    run = rapidtools.open(scratch_disk)
    data, expected = run.to_xarray(), run[3]["vortensity"].values
    assert data.orbits.values == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert np.array_equal(data.density.mean("phi")[4], run[4]["density"].values.mean(axis=1))
    (scratch_disk / "snapshot_00002.h5").unlink()
    assert np.array_equal(data.vortensity.sel(time=4.7, method="nearest"), expected)
    assert np.array_equal(data.vortensity.isel(time=[0, 3], r=5, phi=[9, 2])[1], expected[5, [9, 2]])
    with pytest.raises(rapidtools.RapidError, match="no such file"):
        data.density.load()


def test_the_data_set_in_physical_units_and_in_3d(run, sample):
    data = run[::2].to_xarray(physical=True)
    assert data.time.values == pytest.approx(np.array([0, 0.5, 1]) * 30**1.5, rel=1e-4)
    assert data.density[0, :, 0].values == pytest.approx(20 * (data.r.values / 30) ** -0.5)
    assert (data.time.units, data.r.units, data.temperature.units) == ("yr", "au", "K")
    solid = rapidtools.open(sample("half")).to_xarray().load()
    assert solid.density.dims == ("time", "z", "r", "phi") and solid.surface_density.dims == ("time", "r", "phi")
