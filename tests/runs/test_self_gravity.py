"""A disk's own gravity: its potential, its balance, its stability, and what it conserves."""

import numpy as np
import pytest
from scipy import special

import heavy
import measures
from harness import command
from heavy import HEAVY

LUMPY = HEAVY.but({"disk.noise.amplitude": 0.9})


@pytest.mark.parametrize("settings, softening, wedges", [
    ({}, None, 1),
    ({"grid.r.spacing": "uniform", "disk.flaring_index": 0.25, "grid.r.cells": 150}, None, 1),
    ({"grid.phi.cells": 101, "dust.species": [{"stokes": 0.1, "dust_to_gas": 0.5}]}, 0.6, 1),
    ({"grid.phi": {"min": 0, "max": "2pi/3", "cells": 35}, "disk.flaring_index": 0.5}, 0.8, 3),
    ({"grid.r": {"min": 0.01, "max": 100, "spacing": "log", "cells": 203}, "disk.surface_density": 1e-4}, 0.6, 1),
    ({"grid.r": {"min": 0.9, "max": 1.1, "cells": 5}, "scheme.precision": "single"}, 1.2, 1)])
def test_the_potential_is_the_direct_sum(rapid, settings, softening, wedges):
    kernel = {} if softening is None else {"self_gravity": {"kernel": "plummer", "softening": softening}}
    snapshot = rapid(LUMPY, {**settings, **kernel}).snapshot()
    heights = 0.08 * snapshot.r ** (1 + settings.get("disk.flaring_index", 0))
    for j in 0, 17:
        expected = heavy.direct_potential(snapshot, heights, j, softening, wedges)
        assert snapshot.potential[:, j] == pytest.approx(expected, rel=2e-5)


def test_a_thickness_with_a_kink_is_not_smoothed_over(rapid):
    snapshot = rapid(LUMPY, {"grid.r.cells": 200, "disk.aspect_ratio": "0.06 + 0.1 * abs(r - 1.1)"}).snapshot()
    heights = (0.06 + 0.1 * np.abs(snapshot.r - 1.1)) * snapshot.r
    assert snapshot.potential[:, 0] == pytest.approx(heavy.direct_potential(snapshot, heights, 0), rel=2e-5)


def test_the_potential_of_a_gaussian_cloud_converges_on_its_closed_form(rapid, lay):
    """A Gaussian layer of this width makes a cloud whose potential in the kernel's sense is -M erf(d / 2H) / d."""
    height, errors = 0.06, []

    def distance(snapshot):
        r, phi = snapshot.mesh()
        return np.sqrt(r**2 + 1 - 2 * r * np.cos(phi))

    def cloud(snapshot):
        return {"density": 1e-12 + 1e-3 * np.exp(-(distance(snapshot) / (2 * height)) ** 2) / (4 * np.pi * height**2)}

    for cells in 32, 64, 128:
        case = HEAVY.but({"grid.r": {"min": 0.5, "max": 1.5, "cells": cells}, "grid.phi.cells": 6 * cells,
                          "disk": {"surface_density": 1e-6, "aspect_ratio": height, "flaring_index": -1}})
        snapshot = rapid(lay(case, cloud)).snapshot()
        exact = -1e-3 * special.erf(distance(snapshot) / (2 * height)) / distance(snapshot)
        errors.append(np.abs(snapshot.potential / exact - 1).max())
    assert errors[2] < 1e-3 and errors[0] > 3.5 * errors[1] > 3.5**2 * errors[2]


def test_a_grid_of_rings_gives_the_pull_of_a_thin_exponential_disk(rapid):
    snapshot = rapid(HEAVY, {"grid": {"r": {"min": 1e-3, "max": 20, "spacing": "log", "cells": 1000}},
                             "disk": {"surface_density": 0.01, "taper": {"radius": 1, "exponent": 1}, "floor": 1e-12,
                                      "aspect_ratio": 1e-3},
                             "self_gravity": {"softening": 0}}).snapshot()
    y = snapshot.r / 2
    pull = 0.01 * 2 * np.pi * y * (special.i0(y) * special.k0(y) - special.i1(y) * special.k1(y))  # Freeman 1970
    middle = (snapshot.r > 0.2) & (snapshot.r < 5)
    assert np.gradient(snapshot.potential, snapshot.r)[middle] == pytest.approx(pull[middle], rel=2e-3)
    assert (snapshot.velocity_phi**2 / snapshot.r - snapshot.r**-2)[middle] == pytest.approx(pull[middle], rel=3e-3)


@pytest.mark.parametrize("settings, limit", [
    ({}, 1e-12),
    ({"gas.eos": "adiabatic", "grid.r.spacing": "uniform", "disk.flaring_index": 0.25,
      "self_gravity": {"softening": 0.6}}, 1e-12),
    ({"scheme.precision": "single"}, 1e-6)])
def test_a_quiet_heavy_disk_stays_as_it_is(rapid, settings, limit):
    assert measures.disturbance(rapid(HEAVY, {"grid.phi.cells": 16, "time.end": 6, **settings})) < limit


def test_a_tapered_heavy_disk_is_as_quiet_as_a_light_one(rapid):
    case = HEAVY.but({"grid.phi": None, "time.end": 6, "disk.taper.radius": 2})
    assert measures.disturbance(rapid(case)) < 1.5 * measures.disturbance(rapid(case, {"self_gravity": False}))


def test_dust_drifts_through_a_heavy_disk_only_as_pressure_drives_it(rapid):
    """Here the pressure is uniform, while the disk's pull is ten times what usually makes dust drift."""
    run = rapid(HEAVY, {"grid.phi": None, "disk.density_slope": -1, "time.end": 6,
                        "dust.species": [{"stokes": 1, "dust_to_gas": 0.2}]})
    last = run.snapshot()
    assert np.abs(last.velocity_phi * np.sqrt(last.r) - 1).max() > 0.03
    assert np.abs(last.dust[0].velocity_r).max() < 1e-4


@pytest.mark.parametrize("settings", [
    {}, {"grid.r.spacing": "uniform", "grid.phi.cells": 53, "disk.flaring_index": 0.3, "gas.eos": "adiabatic"},
    {"dust.species": [{"stokes": 0.3, "dust_to_gas": 0.5}]}])
def test_the_disk_gives_itself_no_torque(rapid, settings):
    history = rapid(LUMPY, {"time.end": 2, "frame.disk_indirect_term": False, **settings}).log("history")
    held = history["angular_momentum"] + history.get("dust_0_angular_momentum", 0)
    torque = history["angular_momentum_self_gravity"] + history.get("dust_0_angular_momentum_self_gravity", 0)
    assert measures.drift(held) < 1e-12 and np.abs(torque).max() < 1e-14 * held[0]


def test_a_lump_pulls_the_gas_with_the_gradient_of_its_potential(rapid, lay):
    def lump(snapshot):
        r, phi = snapshot.mesh()
        return {"density": snapshot.density * (1 + 3 * np.exp(-(r**2 + 1 - 2 * r * np.cos(phi - 1)) / 0.1))}

    case = lay(HEAVY.but({"frame.disk_indirect_term": False, "disk.aspect_ratio": 1e-3}), lump)
    run = rapid(case, {"time.end": 1e-5, "scheme.local_time_steps": False})
    first, last = run.snapshot(0), run.snapshot()
    far = np.abs(first.r - 1) > 0.45  # where no gas of the lump's own drifts by
    sideways = (np.roll(first.potential, 1, 1) - np.roll(first.potential, -1, 1)) / (4 * np.pi / 96 * first.r[:, None])
    gained = (last.velocity_phi - first.velocity_phi) / 1e-5
    assert np.abs(gained - sideways)[far].max() < 0.01 * np.abs(sideways[far]).max()


@pytest.mark.parametrize("softening", [None, 0.6])
def test_rings_grow_only_below_the_kernels_toomre_threshold(rapid, softening):
    below, above = (rapid(heavy.toomre_disk(share * heavy.critical_q(softening), softening)) for share in (0.96, 1.04))
    assert heavy.amplification(below) > 500 and heavy.amplification(above) < 10


def test_a_planet_starts_on_a_circle_in_the_pull_of_star_and_disk(rapid):
    run = rapid(HEAVY, {"grid.phi.cells": 192, "planets": [{"mass": 1e-9, "migrates": True, "release": 1}],
                        "time.end": 7})
    orbit = run.log("orbit_0")
    assert run.parameters["frame"]["disk_indirect_term"] and not run.parameters["migration"]["subtract_axisymmetric"]
    assert orbit["eccentricity"].min() > 5e-3  # against the star alone
    assert np.abs(np.hypot(orbit["x"], orbit["y"]) - 1).max() < 2e-4


def test_gas_cools_towards_zero_at_its_rate(rapid):
    run = rapid(HEAVY, {"self_gravity": None, "grid.phi": None, "disk.aspect_ratio": 1e-3, "time.end": 1,
                        "gas": {"eos": "adiabatic", "cooling": {"beta": 2, "towards": "zero"}}})
    first, last = run.snapshot(0), run.snapshot()
    assert (last.pressure / first.pressure)[3:-3] == pytest.approx(np.exp(-first.r**-1.5 / 2)[3:-3], rel=1e-3)


@pytest.mark.parametrize("settings, words", [
    ({"grid.z": {"min": 0, "max": 0.2, "cells": 4}}, "needs a 2D grid"),
    ({"problem": "spreading_ring", "disk": None}, "needs the problem disk"),
    ({"grid.phi.min": 0, "grid.phi.max": 2.5}, "whole number"),
    ({"self_gravity.softening": 0.3}, "only the kernel plummer"),
    ({"disk.surface_density": 5}, "no rotation can balance"),
    ({"grid.r.cells": 500000, "grid.phi.cells": 500000}, "of memory")])
def test_what_self_gravity_cannot_do_is_refused(rapid, settings, words):
    assert words in rapid(HEAVY, settings, status=2).process.stderr


def test_a_light_disk_has_no_trace_of_it(rapid):
    run = rapid(HEAVY, {"self_gravity": False})
    assert "potential" not in run.snapshot().gas and not any("self" in name for name in run.log("history"))
    assert command("check", run.directory / "parameters.yaml").returncode == 0
