"""Initial fields, sources and planets given by formulas, against exact solutions and the built-in problems."""

import h5py
import numpy as np
import pytest
from scipy.integrate import quad

import measures
from harness import Case, command
from jobs import DISK, ONE_STEP, Job, differences
from setups import box

RING = Case("grid: {r: {min: 0.5, max: 2, cells: 24}, phi: {cells: 19}}\ntime: {end: 1}")
SPHERE = {"grid.geometry": "spherical", "grid.theta": {"min": 1.4, "max": "pi/2", "cells": 5}}
ADIABATIC = {"gas.eos": "adiabatic", "gas.gamma": 1.4}
DUST = {"dust.species": [{"stokes": 0.1, "dust_to_gas": 0.02}, {"stokes": 0.5, "dust_to_gas": 0.01}]}
# A uniform gas, in which only the sources act.
UNIFORM = box("custom", x=5, y=3).but({"initial.density": 2, "time.end": 1, "scheme.cfl": 0.2, "gas.gamma": 1.4,
                                       "boundaries.x": {"inner": "periodic", "outer": "periodic"}})


def largest_difference(first, second):
    return max(np.abs(second.gas[name] - values).max() / max(np.abs(values).max(), 1)
               for name, values in first.gas.items())


@pytest.mark.parametrize("grid", [{}, SPHERE], ids=["flat", "spherical"])
def test_formulas_repeat_the_built_in_disk(rapid, grid):
    case = DISK.but({**ADIABATIC, **grid, "grid.r.spacing": "log", "time.end": 1})
    built_in = rapid(case, {"disk": {"surface_density": 2, "density_slope": 1.5, "aspect_ratio": 0.08,
                                     "flaring_index": 0.25},
                            "gas.viscosity": {"alpha": 0.01}, "gas.cooling.beta": 2, "dust.species": [{"stokes": 0.1}]})
    typed = rapid(case, {"disk": {"surface_density": "2 * r^-1.5", "aspect_ratio": "0.08 * r^0.25"},
                         "gas.viscosity": {"nu": "0.01 * 0.08^2 * r"}, "gas.cooling.beta": "2 + 0 * r",
                         "dust.species": [{"stokes": 0.1, "dust_to_gas": "0.01 + 0 * r"}]})
    assert largest_difference(built_in.snapshot(), typed.snapshot()) < 1e-11
    assert typed.snapshot().dust[0].density == pytest.approx(built_in.snapshot().dust[0].density, rel=1e-10)


@pytest.mark.parametrize("grid", [{}, ADIABATIC, SPHERE], ids=["flat", "adiabatic", "spherical"])
def test_a_disk_of_formulas_stays_in_balance(rapid, grid):
    run = rapid(RING, {**grid, "grid.r.cells": 96, "grid.phi.cells": 4, "time.end": "2 orbits",
                       "disk": {"surface_density": "exp(-r) * (1 + 0.3 * sin(9 * r))",
                                "aspect_ratio": "0.06 + 0.02 * tanh(4 * (r - 1))"}})
    assert measures.disturbance(run) < 1e-12


def test_the_dust_and_the_cooling_time_follow_their_profiles(rapid):
    run = rapid(RING, {**ADIABATIC, "gas.cooling.beta": "0.01 * r^2", "initial.pressure": "1.1 * pressure",
                       "dust.species": [{"stokes": 1, "dust_to_gas": "1e-3 * r"}], "time.end": 0.01})
    first, last = run.snapshot(0), run.snapshot()
    assert first.dust[0].density[:, 0] == pytest.approx(1e-3 * first.r)
    excess = 1.1 * (last.pressure / first.pressure)[3:-3, 0] - 1
    assert excess == pytest.approx(0.1 * np.exp(-last.r[3:-3] ** -3.5), rel=0.01, abs=1e-4)


def test_custom_repeats_the_shock_tube(rapid):
    built_in = rapid(box("shock_tube", x=60), {"time.end": 0.15, "gas.gamma": 1.4})
    custom = rapid(box("custom", x=60), {
        "time.end": 0.15, "gas.gamma": 1.4, "constants.membrane": 0.5, "scheme": built_in.parameters["scheme"],
        "boundaries": built_in.parameters["boundaries"],
        "initial": {"density": "x < membrane ? 1 : 0.125", "pressure": "x < membrane ? 1 : 0.1"}})
    assert np.ptp(custom.snapshot().velocity_x) > 0.9
    assert largest_difference(built_in.snapshot(), custom.snapshot()) < 1e-12


def test_custom_with_a_star_is_a_disk(rapid):
    run = rapid(RING, {"problem": "custom", "star.mass": 1, "grid.r.cells": 96,
                       "initial": {"density": "1 / r", "velocity_phi": "sqrt((1 - 2 * 0.05^2) / r)"}})
    assert run.snapshot(0).density[:, 0] == pytest.approx(1 / run.snapshot(0).r, rel=1e-14)
    assert measures.disturbance(run) < 0.005


def test_named_fields_are_replaced_on_a_spherical_grid_and_dust_follows(rapid):
    case = RING.but({**SPHERE, **ADIABATIC, **DUST, "gas.tracers": [{"name": "dye"}], "time.end": 0})
    plain = rapid(case).snapshot()
    laid = rapid(case, {"initial": {"density": "density * (1 + 0.1 * x)", "velocity_theta": "z * sin(phi)",
                                    "tracers": ["theta + y"], "dust": [{}, {"density": "gas_density * r"}]}}).snapshot()
    theta, r, phi = np.meshgrid(laid.theta, laid.r, laid.phi, indexing="ij")
    factor = 1 + 0.1 * r * np.sin(theta) * np.cos(phi)
    for found, expected in ((laid.density, plain.density * factor), (laid.pressure, plain.pressure),
                            (laid.velocity_phi, plain.velocity_phi),
                            (laid.velocity_theta, r * np.cos(theta) * np.sin(phi)),
                            (laid.tracer_dye, theta + r * np.sin(theta) * np.sin(phi)),
                            (laid.dust[0].density, plain.dust[0].density * factor),
                            (laid.dust[1].density, laid.density * r)):
        np.testing.assert_allclose(found, expected, rtol=1e-11, atol=1e-15)


def test_damping_zones_hold_the_mean_of_a_perturbed_ring(rapid):
    last = rapid(RING, {"initial.density": "density * (2 + 0.5 * cos(phi))", "time.end": 0.1,
                        "boundaries.damping": {"inner": 1, "timescale": 1e-5}}).snapshot()
    assert last.density[0] == pytest.approx(2, rel=1e-3)


def write_fields(path, fields):
    with h5py.File(path, "w") as file:
        for name, values in fields.items():
            file[name] = values
    return path


def test_a_file_of_ones_own_gives_the_fields_that_it_holds_and_is_not_needed_to_resume(rapid, tmp_path):
    density = 1 + np.random.default_rng(1).random((24, 19)).astype("f4") / 10
    path = write_fields(tmp_path / "mine.h5", {"density": density, "dust_1/velocity_r": np.zeros((24, 19), int)})
    case = RING.but({**DUST, "initial.file": path})
    plain = rapid(RING, {**DUST, "time.end": 0}).snapshot()
    run = rapid(case, flags=ONE_STEP, status=75)
    first = run.snapshot(0)
    assert first.density == pytest.approx(density, rel=1e-14)
    assert first.velocity_phi == pytest.approx(plain.velocity_phi)
    assert first.dust[0].density == pytest.approx(0.02 * first.density) and not first.dust[1].velocity_r.any()
    unbroken = rapid(case)
    path.unlink()
    rapid(case, output=run.directory, flags=["--resume"])
    assert largest_difference(unbroken.snapshot(), run.snapshot()) == 0


@pytest.mark.parametrize("fields, settings, words", [
    ({"density": np.ones((19, 24))}, {}, "(r, phi) is (24, 19)"),
    ({"gas/density": np.ones((24, 19)) - np.eye(24, 19)}, {}, "is 0 at r = 0.53125"),
    ({"velocity_r": np.full((24, 19), np.nan)}, {}, "finite"),
    ({"sigma": np.ones((24, 19))}, {}, "holds none of density"),
    ({"velocity_x": np.ones((24, 19))}, {}, "this run's fields are"),
    ({"density": np.ones((24, 19)), "r": np.geomspace(0.53, 1.97, 24)}, {}, "that cell's centre"),
    ({"density": np.ones((24, 19))}, {"initial.density": "r"}, "initial.density gives too"),
])
def test_an_unsuitable_file_is_refused(rapid, tmp_path, fields, settings, words):
    case = RING.but({"initial.file": write_fields(tmp_path / "mine.h5", fields), **settings})
    run = rapid(case, status=2)
    assert words in run.process.stderr and not run.directory.exists()
    assert words in command("check", *case.arguments(tmp_path / "check")).stderr


@pytest.mark.parametrize("formula, exact, tolerance", [
    ("-0.5 * density", 2 * np.exp(-0.5), 1e-13),
    ("-1e3 * density", 2e-12, 1e-9),  # it stops at the floor
    ("0.25", 2.25, 1e-13),
    ("-t", 1.5, 1e-13),
    ("-density^2", 2 / 3, 1e-3),
    ("density * cos(t)", 2 * np.exp(np.sin(1)), 1e-3),
])
def test_a_source_of_mass_keeps_velocity_temperature_and_tracers(rapid, formula, exact, tolerance):
    run = rapid(UNIFORM, {"sources.density": formula, "initial.velocity_x": 0.3,
                          "gas.tracers": [{"name": "dye", "inside": 0.7}]})
    last = run.snapshot()
    np.testing.assert_allclose(last.density, exact, rtol=tolerance)
    assert last.velocity_x == pytest.approx(0.3) and last.tracer_dye == pytest.approx(0.7)
    assert last.pressure / last.density == pytest.approx(0.5)
    assert measures.budget_error(run, "mass") < 1e-13 and measures.budget_error(run, "energy") < 1e-13


def test_sources_of_momentum_and_heat_are_of_second_order(rapid):
    def error(cfl):
        last = rapid(UNIFORM, {"scheme.cfl": cfl, "sources": {"velocity_x": "1 - velocity_x^2",
                                                              "heat": "density - pressure / 0.4"}}).snapshot()
        return np.abs([last.velocity_x / np.tanh(1) - 1, last.pressure / (0.8 + 0.2 * np.exp(-1)) - 1]).max(axis=(1, 2))

    coarse, fine = error(0.4), error(0.1)
    assert (fine < 1e-4).all() and (coarse > 12 * fine).all()


def test_a_torque_drives_the_drift_that_its_angular_momentum_asks_for(rapid):
    run = rapid(RING, {"grid.phi": None, "grid.r.cells": 96, "sources.velocity_phi": "-1e-5 * min(t / 40, 1) / r",
                       "boundaries.r": {"inner": "absorbing", "outer": "absorbing"}, "time.end": 80})
    last = run.snapshot()
    assert last.velocity_r[20:50].ravel() == pytest.approx(-2e-5 * np.sqrt(last.r[20:50]), rel=0.1)
    assert measures.budget_error(run, "angular_momentum") < 1e-13


def test_a_source_finds_its_cell_and_its_species(rapid):
    case = RING.but({**DUST, "time.end": 1e-6})
    run = rapid(case, {"sources": {"density": "x + 2 * y + phi", "dust": [{}, {"density": "gas_density * r"}]}})
    first, last = run.snapshot(0), run.snapshot()
    r, phi = last.mesh()
    assert (last.density - first.density) / 1e-6 == pytest.approx(r * (np.cos(phi) + 2 * np.sin(phi)) + phi, abs=1e-3)
    assert (last.dust[1].density - first.dust[1].density) / 1e-6 == pytest.approx(r, abs=1e-3)
    assert run.log("history")["dust_0_mass_sources"][-1] == 0


def test_a_planet_follows_its_formulas_on_a_kepler_orbit(rapid):
    run = rapid(RING, {"time.end": 20, "planets": [{"mass": "1e-3 * t / 20", "radius": "1.3 - 0.02 * t"}]})
    log = run.log("orbit_0")
    assert log["mass"] == pytest.approx(1e-3 * log["time"] / 20, abs=1e-18)
    assert np.hypot(log["x"], log["y"]) == pytest.approx(1.3 - 0.02 * log["time"], rel=1e-13)
    assert log["eccentricity"].max() < 1e-13
    longitude = quad(lambda t: np.sqrt((1 + 1e-3 * t / 20) / (1.3 - 0.02 * t) ** 3), 0, 20)[0]
    assert abs(measures.wrapped(np.arctan2(log["y"][-1], log["x"][-1]) - longitude)) < 1e-10
    assert abs(measures.wrapped(run.snapshot().attributes["frame_angle"] - longitude)) < 0.01


def test_a_planet_starts_at_its_angles(rapid):
    planet = {"mass": 0, "eccentricity": 0.2, "inclination": 3, "phase": 30, "pericenter": 90, "anomaly": 180}
    log = rapid(RING, {"grid.z": {"min": -0.1, "max": 0.1, "cells": 4}, "planets": [planet]}).log("orbit_0")
    tilt, away = np.radians(3), np.radians(30 + 90 + 180)
    assert [log[name][0] for name in "xyz"] == pytest.approx(
        [1.2 * np.cos(tilt) * np.cos(away), 1.2 * np.cos(tilt) * np.sin(away), -1.2 * np.sin(tilt)])
    assert log["pericenter_longitude"] == pytest.approx(np.radians(120))
    assert measures.wrapped(log["mean_longitude"] - away - log["time"]) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("settings, words", [
    ({"disk.surface_density": "1 - r"}, "disk.surface_density: the formula gives -0.03125 at r = 1.03125"),
    ({"gas.viscosity.alpha": "1e-3 * (r - 1"}, "nothing closes the '(' at character 8"),
    ({"initial.density": "1 - r"}, "initial.density: the formula gives -0.03125 at r = 1.03125"),
    ({"initial.density": "1 + sqrt(sin(phi))"}, "gives NaN at phi = "),
    ({"initial.density": 0}, "greater than 0"),
    ({"initial.velocity_r": "0.1 * rho"}, "'rho' at character 7 is unknown"),
    ({"initial.velocity_x": 1}, "initial.velocity_x: is not used"),
    ({"initial.pressure": 1}, "needs gas.eos: adiabatic"),
    ({"initial.dust": [{"density": 1}]}, "more items"),
    ({"problem": "custom"}, "initial: is missing"),
    ({"sources.density": "sqrt(0.5 - t)"}, "sources.density: the formula gives NaN at t = 0.51"),
    ({"sources.heat": 1}, "needs gas.eos: adiabatic"),
    ({"planets": [{"mass": "1e-3 * (0.5 - t)"}]}, "planets.0.mass: the formula gives -1e-07 at t = 0.5001"),
    ({"planets": [{"mass": "1e-3 * r"}]}, "'r' at character 8 is unknown; this key knows pi, t"),
    ({"planets": [{"mass": 1e-3, "radius": "1 + t", "migrates": True}]}, "only after a `release`"),
    ({"boundaries.r.outer": {"density": "2 - r"}}, "boundaries.r.outer.density: the formula gives -0.03125"),
])
def test_a_bad_formula_is_refused_before_anything_is_written(rapid, settings, words):
    run = rapid(RING, settings, status=2)
    assert words in run.process.stderr and not run.directory.exists()


EVERYTHING = DISK.but({
    **ADIABATIC, **DUST, "constants": {"k": 0.01, "q": "k / 10"}, "boundaries.damping": None,
    "planets.0": {"mass": "q * t", "radius": "1 + k * t", "migrates": True, "release": 1.5, "anomaly": 20},
    "disk.surface_density": 1e-3, "initial": {"density": "density * (1 + k * y)", "dust": [{}, {"velocity_r": 0}]},
    "sources": {"density": "-k * density", "heat": "k * density^2 * t", "dust": [{}, {"velocity_phi": "k * x"}]},
    "boundaries.r": {"inner": "viscous_outflow",
                     "outer": {"density": "extrapolate", "velocity_r": "k * sin(t - phi)",
                               "species": [{}, {"velocity_r": "mirror"}]}},
    "output.disk_log": True, "output.profiles_every": 0.7})


def test_everything_at_once_resumes_bit_for_bit_from_its_own_parameters(tmp_path):
    unbroken, broken = Job(EVERYTHING, tmp_path / "unbroken"), Job(EVERYTHING, tmp_path / "broken")
    run = unbroken.run()
    for threads in (2, 3, 1, 2):
        broken.run(*ONE_STEP, threads=threads, status=75)
    assert command("run", "out", "--resume", "--threads", 2, cwd=broken.home).returncode == 0
    assert differences(unbroken.results(), broken.results()) == []
    assert max(measures.budget_error(run, name) for name in ("mass", "dust_1_mass")) < 1e-12
    assert measures.drift(sum(column for name, column in run.log("history").items() if "angular" in name)) < 1e-12


def test_single_precision_agrees(rapid):
    case = EVERYTHING.but({"time.end": 0.5})
    assert largest_difference(rapid(case).snapshot(), rapid(case, {"scheme.precision": "single"}).snapshot()) < 1e-5
