"""The spherical grid against exact solutions and conservation laws. The long checks are in tests/validation/."""

import h5py
import numpy as np
import pytest

import exact
import measures
import spherical
from harness import command
from setups import SCHEMES
from spherical import DISK, EQUATOR, LOWER_HALF, UPPER_HALF, coordinates, volumes, wedge

GASES = {eos: {"gas.eos": eos} for eos in ("locally_isothermal", "adiabatic")}
PLANET = {"planets": [{"mass": 5e-4, "ramp": 1}], "time.end": 3}
INTERIOR = (slice(5, -5),) * 3


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("surfaces", ["cylinders", "spheres"])
def test_a_quiet_disk_stays_as_it_is_out_to_six_scale_heights(rapid, surfaces, gas, scheme):
    run = rapid(DISK, {"grid.theta": {"scale_heights": 6, "cells": 24}, "grid.phi.cells": 8, "grid.r.spacing": "log",
                       "disk.temperature_on": surfaces, **GASES[gas], **SCHEMES[scheme]})
    assert measures.disturbance(run) < 1e-12


def imbalance(snapshot):
    """What is left of the radial and polar forces at each cell, by differences, over the sound speed squared."""
    theta, r, _ = coordinates(snapshot)
    temperature, square = snapshot.pressure / snapshot.density, snapshot.velocity_phi**2
    polar, radial = np.gradient(np.log(snapshot.pressure), snapshot.theta, np.log(snapshot.r))
    return np.array([radial - (square - 1 / r) / temperature, polar - square / np.tan(theta) / temperature])[:, 1:-1,
                                                                                                             1:-1]


@pytest.mark.parametrize("surfaces", ["cylinders", "spheres"])
@pytest.mark.parametrize("disk", [{}, {"disk.flaring_index": 0}, {"disk.taper.radius": 1.2}], ids=str)
def test_the_first_disk_solves_the_equations_of_balance(rapid, surfaces, disk):
    snapshot = rapid(DISK, {"grid.phi": None, "grid.r.cells": 300, "grid.theta.cells": 200, "gas.eos": "adiabatic",
                            "disk.temperature_on": surfaces, "time.end": 0, **disk}).snapshot()
    assert np.abs(imbalance(snapshot)).max() < 1e-3
    theta, r, _ = coordinates(snapshot)
    distance = r * (np.sin(theta) if surfaces == "cylinders" else np.ones_like(theta))
    expected = 0.08**2 * distance ** (2 * disk.get("disk.flaring_index", 0.25) - 1)
    np.testing.assert_allclose(snapshot.pressure / snapshot.density, expected, rtol=1e-12)
    if "disk.taper.radius" not in disk:
        np.testing.assert_allclose(spherical.columns(snapshot), 1e-3 / snapshot.r, rtol=0.03)


@pytest.mark.parametrize("settings", [
    {}, {"gas.eos": "adiabatic", "gas.viscosity.alpha": 0.02, **SCHEMES["tvd"]},
    {"gas.viscosity.nu": 1e-4, "boundaries.theta": {"inner": "outflow", "outer": "fixed"}, "planets.0.accretion": 1,
     "boundaries.damping": {"inner": 0.7, "theta": {"inner": 1.45, "outer": 1.7}}, "planets.0.inclination": 3},
    {"boundaries.theta": {"inner": "periodic", "outer": "periodic"}, "planets.0.inclination": 3},
], ids=["inviscid", "adiabatic", "open", "periodic"])
def test_mass_and_angular_momentum_are_conserved(rapid, settings):
    run = rapid(DISK, {**PLANET, **settings})
    snapshot, history = run.snapshot(), run.log("history")
    theta, r, _ = coordinates(snapshot)
    mass = snapshot.density * volumes(snapshot)
    assert measures.ripple(snapshot) > 0.05
    assert history["mass"][-1] == pytest.approx(mass.sum(), rel=1e-12)
    assert history["angular_momentum"][-1] == pytest.approx((mass * r * np.sin(theta) * snapshot.velocity_phi).sum(),
                                                            rel=1e-12)
    assert max(measures.budget_error(run, "mass"), measures.budget_error(run, "angular_momentum")) < 1e-13


@pytest.mark.parametrize("scheme, gas", zip(SCHEMES, GASES))
def test_a_standing_sound_wave_converges_at_second_order(rapid, lay, scheme, gas):
    wave = spherical.StandingWave()
    coarse, fine = (wave.error(rapid(lay(wave.case(cells).but({**SCHEMES[scheme], **GASES[gas]}),
                                         wave.fields)).snapshot())
                    for cells in (12, 24))
    assert fine < 0.02 and coarse / fine > 3.3


@pytest.mark.parametrize("settings",
                         [{"scheme.angular_variable": "inertial_velocity"}, {"scheme.reconstruction": "high_order"},
                          {"dust.species": [{"stopping_time": 1e6}]}], ids=["sources", "fluxes", "dust"])
def test_a_uniform_wind_goes_straight(rapid, lay, settings):
    """Each of the geometry's terms is over 0.3 here, and all must cancel."""
    def wind(snapshot):
        fields = spherical.on_grid(snapshot, (0.5, -0.9, 1.1))
        return {**fields, **{f"dust_0/{name}": values for name, values in fields.items() if snapshot.dust}}

    run = rapid(lay(wedge(20, {"time.end": 0.01, **settings}), wind))
    first, last = run.snapshot(0), run.snapshot()
    for before, after in zip([first, *first.dust], [last, *last.dust]):
        for name in ("velocity_r", "velocity_theta", "velocity_phi"):
            assert np.abs(getattr(after, name) - getattr(before, name))[INTERIOR].max() / last.time < 0.04, name


def test_viscosity_has_the_force_and_the_heat_of_the_full_tensor(rapid, lay):
    def flow(snapshot):
        x, y, z = spherical.positions(snapshot)
        return spherical.on_grid(snapshot, (y * y + x * z, z * z - x, x * y + y * y + z * z))

    nu, span = 0.1, 1e-5
    case = lay(wedge(24, {"time.end": span}), flow)
    viscous, ideal = rapid(case, {"gas.viscosity.nu": nu}).snapshot(), rapid(case).snapshot()
    x, y, z = spherical.positions(ideal)
    # nu (laplacian u + grad div u / 3), with div u = 3 z
    for name, force in spherical.on_grid(ideal, (2, 2, 5)).items():
        assert np.abs((viscous.gas[name] - ideal.gas[name]) / (nu * span) - force)[INTERIOR].max() < 0.02, name
    heat = 2 * (z**2 + 4 * z**2) + (2 * y - 1) ** 2 + (x + y) ** 2 + (2 * z + x + 2 * y) ** 2 - 2 / 3 * (3 * z) ** 2
    np.testing.assert_allclose((1.5 * (viscous.pressure - ideal.pressure) / (nu * span))[INTERIOR], heat[INTERIOR],
                               rtol=0.01)


@pytest.mark.parametrize("viscosity, power", [({"nu": 1e-4}, 0), ({"alpha": 0.25}, 1), ({"nu": "1e-4 * r^2"}, 2)],
                         ids=str)
def test_viscosity_exerts_the_torque_of_a_thin_disk(rapid, viscosity, power):
    """The torque through a shell is 3 pi nu Sigma r^2 Omega, and here nu = 1e-4 r^power."""
    run = rapid(DISK, {"grid.phi": None, "grid.theta": {"scale_heights": 4, "cells": 24}, "disk.aspect_ratio": 0.02,
                       "gas.viscosity": viscosity, "time.end": 1e-4})
    first, last = run.snapshot(0), run.snapshot()
    theta, r, _ = coordinates(first)
    gain = first.density * volumes(first) * r * np.sin(theta) * (last.velocity_phi - first.velocity_phi) / last.time
    np.testing.assert_allclose(gain.sum(axis=0), -np.diff(3e-7 * np.pi * first.r_edges ** (power - 0.5)), rtol=0.02)


def test_local_time_steps_change_little_and_keep_the_budgets(rapid):
    case = DISK.but({**PLANET, **UPPER_HALF, "grid.r": {"min": 0.2, "max": 3, "cells": 128, "spacing": "log"},
                     "gas.viscosity.alpha": 0.01, "time.end": 1.5,
                     "dust": {"species": [{"stokes": 0.02}], "feedback": False}})
    local, even = (rapid(case, {"scheme.local_time_steps": flag}) for flag in (True, False))
    assert local.log("history")["step"][-1] < even.log("history")["step"][-1] / 2
    assert measures.mean_error(local.snapshot().density, even.snapshot().density) < 1e-3
    assert max(measures.budget_error(local, "mass"), measures.budget_error(local, "angular_momentum")) < 1e-13


def test_a_blast_off_the_axis_stays_centred_and_keeps_its_energy(rapid):
    run = rapid(spherical.blast(32))
    radius, stray = spherical.blast_shape(run.snapshot())
    assert radius == pytest.approx(exact.sedov_radius(1, 1, 5 / 3, 0.04), rel=0.06) and stray < 0.005
    energy = run.log("history")["energy"]
    assert energy[0] == pytest.approx(1, rel=1e-4) and measures.drift(energy) < 1e-12


def test_either_half_is_the_whole_disk(rapid):
    settings = {**PLANET, "gas.viscosity.alpha": 0.01, "dust.species": [{"stokes": 0.01}], "planets.0.migrates": True,
                "planets.0.accretion": 1}
    whole, upper, lower = (rapid(DISK, {**settings, **half}) for half in ({}, UPPER_HALF, LOWER_HALF))
    for half, rows in ((upper, slice(6)), (lower, slice(6, None))):
        np.testing.assert_allclose(half.snapshot().density, whole.snapshot().density[rows], rtol=1e-4)
        for log, column in (("torque_0", "total"), ("orbit_0", "mass"), ("orbit_0", "semi_major_axis")):
            assert half.log(log)[column][-1] == pytest.approx(whole.log(log)[column][-1], rel=1e-4)
        assert "left the grid" not in half.process.stderr + half.process.stdout


def test_a_migrating_inclined_planet_does_as_on_the_cylindrical_grid(rapid):
    planet = {"planets": [{"mass": 1e-4, "softening": 0.8, "inclination": 3, "migrates": True, "accretion": 1}],
              "grid.r.cells": 48, "grid.phi.cells": 128, "time.end": 3}
    cylindrical = {"grid.geometry": "cylindrical", "grid.theta": None, "grid.z": {"scale_heights": 3, "cells": 16}}
    ours, theirs = (rapid(DISK, {**planet, **grid}).log("orbit_0") for grid in ({"grid.theta.cells": 16}, cylindrical))
    for column in ("inclination", "semi_major_axis", "mass"):
        assert ours[column][-1] - ours[column][0] == pytest.approx(theirs[column][-1] - theirs[column][0],
                                                                   rel=0.08), column


def test_dust_settles_to_the_layer_that_diffusion_holds_up(rapid):
    run = rapid(DISK, {"grid.phi": None, "grid.r": {"min": 0.9, "max": 1.1, "cells": 8}, "time.end": 100,
                       "grid.theta": {"scale_heights": 3, "max": "pi/2", "cells": 36}, "disk.aspect_ratio": 0.02,
                       "dust": {"species": [{"stokes": 0.05}], "feedback": False, "diffusion": {"alpha": 0.01}}})
    snapshot = run.snapshot()
    height = (EQUATOR - snapshot.theta) / (0.02 * snapshot.r[4] ** 0.25)
    assert np.average(height**2, weights=snapshot.dust[0].density[:, 4]) == pytest.approx(1 / (1 + 0.05 / 0.01),
                                                                                          rel=0.05)


def test_a_tracer_starts_between_two_cones_and_keeps_its_mass(rapid):
    run = rapid(DISK, {**PLANET, "gas.tracers": [{"name": "dye", "theta": {"min": "85 deg", "max": "pi/2"}}]})
    first, last = run.snapshot(0), run.snapshot()
    assert list(first.tracer_dye.mean(axis=(1,
                                            2))) == [float(np.radians(85) < theta < EQUATOR) for theta in first.theta]
    before, after = ((one.tracer_dye * one.density * volumes(one)).sum() for one in (first, last))
    assert after == pytest.approx(before, rel=1e-12) and np.abs(last.tracer_dye - first.tracer_dye).max() > 0.01


@pytest.mark.parametrize("axis", ["theta", "z"])
def test_zones_along_the_upper_and_lower_edges_damp_at_their_rate(rapid, lay, axis):
    middle = EQUATOR if axis == "theta" else 0
    grid = {} if axis == "theta" else {"grid.geometry": "cylindrical", "grid.theta": None,
                                       "grid.z": {"scale_heights": 3, "cells": 12}}
    zones = {axis: {"inner": middle - 0.1, "outer": middle + 0.16}, "timescale": 1e-6}
    run = rapid(lay(DISK.but({**grid, "boundaries.damping": zones, "time.end": 1e-6}),
                    lambda one: {"density": 2 * one.density}))
    first, last = run.snapshot(0), run.snapshot()
    height = first.grid[axis] - middle
    ramp = np.maximum(np.maximum((-height - 0.1) / 0.14, (height - 0.16) / 0.08), 0)
    np.testing.assert_allclose(2 * last.density[..., 0] / first.density[..., 0] - 1,
                               np.exp(-np.outer(ramp**2, first.r**-1.5)), atol=1e-6)


def test_a_snapshot_is_refined_without_loss_of_mass(rapid):
    case = DISK.but({**PLANET, "gas.eos": "adiabatic"})
    coarse = rapid(case)
    fine = rapid(case, {"start.snapshot": coarse.snapshot_files()[-1], "grid.r.cells": 37, "grid.r.spacing": "log",
                        "grid.theta.cells": 19, "grid.phi.cells": 48, "time.end": 3.2})
    assert fine.log("history")["mass"][0] == pytest.approx(coarse.log("history")["mass"][-1], rel=1e-12)
    assert fine.log("history")["angular_momentum"][0] == pytest.approx(coarse.log("history")["angular_momentum"][-1],
                                                                       rel=1e-3)


def test_paraview_is_given_the_true_corners(rapid):
    run = rapid(DISK, {"time.end": 0})
    snapshot = run.snapshot()
    with h5py.File(run.directory / "snapshots_mesh.h5") as file:
        corners = np.moveaxis(file["corners"][...], -1, 0)
    theta, r, phi = np.meshgrid(snapshot.theta_edges, snapshot.r_edges, snapshot.phi_edges, indexing="ij")
    np.testing.assert_allclose(corners, r * [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)],
                               atol=1e-6)


@pytest.mark.parametrize("theta, edges, cells", [
    ({"scale_heights": 4, "cells_per_scale_height": 5}, (EQUATOR - 0.32, EQUATOR + 0.32), 40),
    ({"min": 1.4, "max": 1.5708, "cells": 4}, (1.4, EQUATOR), 4),
    ({"min": "90 deg", "max": "100 deg", "cells": 4}, (EQUATOR, np.radians(100)), 4),
])
@pytest.mark.parametrize("planets", [[], [{"mass": 1e-4, "radius": "1 - 0.1 * t"}]])
def test_ways_to_give_theta(rapid, theta, edges, cells, planets):
    run = rapid(DISK, {"grid.theta": theta, "planets": planets, "time.end": 0})
    np.testing.assert_allclose(run.snapshot().theta_edges, np.linspace(*edges, cells + 1), rtol=1e-14)
    assert command("check", run.directory / "parameters.yaml").returncode == 0


@pytest.mark.parametrize("settings, words", [
    ({"grid.theta": {"min": 0, "max": "pi/2", "cells": 8}}, "poles"),
    ({"grid.theta": {"min": 1, "max": "pi", "cells": 8}}, "poles"),
    ({"grid.theta": {"min": 80, "max": 90, "cells": 8}}, "radians"),
    ({"grid.theta.scale_heights": 30}, "poles"),
    ({"grid.theta": None}, "needs grid.theta"),
    ({"grid.z": {"min": 0, "max": 1, "cells": 4}}, "r, phi and theta"),
    ({"grid.geometry": "cylindrical"}, "r, phi and z"),
    ({**UPPER_HALF, "planets": [{"mass": 1e-5, "inclination": 1}]}, "both halves"),
    ({**UPPER_HALF, "boundaries.theta": {"inner": "periodic", "outer": "periodic"}}, "symmetric"),
    ({"boundaries.damping.theta.inner": 0.1}, "inside the grid"),
    ({"boundaries.damping.theta": {"inner": 1.6, "outer": 1.5}}, "overlap"),
    ({"boundaries.damping": {"inner": 0.7, "fields": ["velocity_z"]}}, "no velocity_z"),
])
def test_refusals(rapid, settings, words):
    run = rapid(DISK, settings, status=2)
    assert words in run.process.stderr and not run.directory.exists()
