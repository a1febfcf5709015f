"""Plots that join runs. One physical disk, run in two systems of units, must give one curve."""

import numpy as np
import pytest

import rapidtools
from harness import Case
from rapidtools import figures, labels, maps

DISK = Case({
    "grid": {"r": {"min": "5 au", "max": "20 au", "cells": 24}, "phi": {"cells": 32}},
    "gas": {"eos": "adiabatic", "tracers": [{"name": "dye", "r": {"max": "9 au"}}]},
    "star": {"mass": "1 M_sun"},
    "disk": {"surface_density": "30 g/cm2", "aspect_ratio": 0.1},
    "planets": [{"mass": "0.2 M_jupiter", "radius": "10 au", "migrates": True}],
    "time": {"end": "8 yr"},
    "output": {"log_every": 0},
})
SYSTEMS = [{"length": "10 au", "mass": "1 M_sun"}, {"length": "2.5 au", "mass": "0.3 M_sun"}]


@pytest.fixture(scope="module", params=["flat", "3d"])
def twins(request, tmp_path_factory):
    case = DISK.but({"grid.z": {"min": "0 au", "max": "1.5 au", "cells": 4}} if request.param == "3d" else {})
    home = tmp_path_factory.mktemp("twins")
    return [rapidtools.open(case.but({"units": units}).run(home / f"run_{index}").directory)
            for index, units in enumerate(SYSTEMS)]


def assert_alike(first, second):
    assert np.abs(first).max() > 0
    np.testing.assert_allclose(second, first, rtol=0, atol=1e-6 * np.abs(first).max())


def assert_one_curve(first, second):
    assert_alike(first.get_xdata(), second.get_xdata())
    assert_alike(first.get_ydata(), second.get_ydata())


def test_profiles(twins):
    snapshots = [run.snapshot() for run in twins]
    assert twins[1].units == pytest.approx(snapshots[1].units)
    _, (ax,) = figures.panels(1, 1)
    for name in *snapshots[0].fields, "torque_density":
        figures.draw_profiles(ax, snapshots, name)
        assert_one_curve(*ax.lines[-3:-1])
    assert ax.lines[-1].get_xdata()[0] == pytest.approx(10, rel=1e-3)  # the planet
    assert "[au]" in ax.get_xlabel() and all("8 yr" in text.get_text() for text in ax.get_legend().get_texts())


def test_maps_share_their_axes_and_their_scale(twins):
    first, second = (ax.collections[0] for ax in figures.fields([run[-1] for run in twins], maps.Style()).axes)
    assert_alike(first.get_coordinates(), second.get_coordinates())
    assert_alike(first.get_array(), second.get_array())


@pytest.mark.parametrize("normalized", [True, False])
def test_torques(twins, normalized):
    _, (ax,) = figures.panels(1, 1)
    figures.draw_torques(ax, twins, window=0.1, normalized=normalized)
    assert_one_curve(ax.lines[0], ax.lines[2])
    assert ("[yr]" if normalized else "orbits of 31.62 yr") in ax.get_xlabel()
    assert ax.lines[0].get_xdata()[-1] == pytest.approx(8 if normalized else 8 / 31.62, rel=1e-3)


def test_plots_count_the_turns_about_a_star_of_another_mass(twins):
    years = np.sqrt(2.5**3)  # of a turn at r = 1, about the Sun
    last = twins[1][-1]
    assert last.turns == pytest.approx(8 / years, rel=1e-4)
    assert f"orbits = {last.turns:.4g} turns (8 yr)" in labels.time(last) and "turns" not in labels.time(twins[0][-1])
    torques = figures.summary(twins[1], code_units=True).axes[2]
    assert "or 1.83 turns" in torques.get_xlabel() and torques.get_title() == "1-turn running mean"
    for run in twins:  # (q / h)^2 Sigma a^4 Omega^2, in cgs
        length, sun = 10 * 1.495978707e13, 1.3271244e26
        sigma = 30 * (length / run.units["length_cm"]) ** -run.parameters["disk"]["density_slope"]
        unit = run.units["mass_g"] * (run.units["length_cm"] / run.units["time_s"]) ** 2
        assert run.gamma0() * unit == pytest.approx((0.2 * 1.2668653e23 / sun / 0.1) ** 2 * sigma * length * sun)


def test_orbits(twins):
    ax = figures.orbits(twins).axes[0]
    assert_one_curve(*ax.lines)
    assert "[au]" in ax.get_ylabel() and ax.lines[0].get_ydata()[0] == pytest.approx(10)


def test_a_field_in_physical_units(twins):
    for run in twins:
        first = run[0]
        sigma = first["surface_density"]
        if first.flat_disk:
            assert sigma.to("g/cm2").values == pytest.approx(30)
            assert sigma.to("kg m^-2").values == pytest.approx(300)
            mass = sigma.to("cgs", length="cm").integral("r").integral("phi")
            assert float(mass) == pytest.approx(30 * np.pi * (20**2 - 5**2) * 1.495978707e13**2)
            assert float(mass.to("M_earth")) == pytest.approx(float(mass) / 5.9722e27, rel=1e-4)
        assert sigma.to("g/cm2").to("code").values == pytest.approx(sigma.values)
        ring = first.ring_mean("temperature").to("K", length="au")
        r = ring.coords["r"]  # the Earth goes at 29.785 km/s, and k/u is 8314.46 J/(kg K)
        assert ring.values / (2978.5**2 / r * 2.35 / 8314.46) == pytest.approx(1, rel=1e-4)
    assert repr(ring).startswith("<Field temperature on ") and repr(ring).endswith(" K>")
    for name in first.fields:
        assert_alike(*(run[-1][name].to("cgs").values for run in twins))
    assert np.abs((twins[0][-1]["pressure"] / twins[1][-1]["pressure"] - 1).values).max() < 1e-6


def test_limits_and_slices_are_in_code_units_unless_they_have_their_own(twins):
    first = twins[0][0]
    _, axes = figures.panels(1, 3)
    unit = first.units["mass_g"] / first.units["length_cm"] ** 2
    styles = [{"limits": (10 / unit, 50 / unit)}, {"limits": ("10 g/cm2", "500 kg/m2")},
              {"limits": ("10 g/cm2", "50 g/cm2"), "code_units": True}]
    for ax, style, scale in zip(axes, styles, (1, 1, unit)):
        mesh = maps.draw_field(ax, first, maps.Style("surface_density", **style))
        assert (mesh.norm.vmin * scale, mesh.norm.vmax * scale) == pytest.approx((10, 50))
        assert mesh.get_coordinates().max() == pytest.approx(20 if scale == 1 else 2)
    if not first.flat_disk:
        assert_alike(*(maps.section(first, maps.Style(at=at))[0].values for at in (0.12, "1.2 au")))


def test_a_unit_that_does_not_fit_is_refused(twins, sample):
    sigma = twins[0][0]["surface_density"]
    for unit, cause in ("g/cm3", "those of g/cm2"), ("g/furlong2", "unknown unit 'furlong'"), ("g/cm2)", "unknown"):
        with pytest.raises(rapidtools.RapidError, match=cause):
            sigma.to(unit)
    with pytest.raises(rapidtools.RapidError, match="no physical units"):
        rapidtools.open(sample("disk"))[0]["density"].to("g/cm2")


@pytest.mark.parametrize("names, cause", [(("disk", "viscous"), "without physical units"), (("disk", "half"), "3D")])
def test_what_cannot_be_converted_is_said(sample, names, cause):
    _, (ax,) = figures.panels(1, 1)
    with pytest.warns(UserWarning, match=cause):
        figures.draw_profiles(ax, [rapidtools.open(sample(name))[0] for name in names])
