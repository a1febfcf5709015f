"""Boundaries with a rule for each field, streams through the walls, disk.csv and profiles.csv."""

import numpy as np
import pytest

import measures
from harness import Case
from jobs import DISK
from setups import box

STIRRED = DISK.but({"boundaries.damping": None, "disk.density_slope": 1, "gas.eos": "adiabatic",
                    "gas.tracers": [{"name": "dye", "r": {"max": 0.5}}], "dust.species": [{"stokes": 0.1}]})
VISCOUS = Case("""
grid: {r: {min: 0.5, max: 2, cells: 48, spacing: log}}
gas: {viscosity: {nu: 1.0e-3}}
disk: {aspect_ratio: 0.1}
boundaries: {r: {inner: viscous_outflow, outer: {accretion_rate: 0.02}}}
output: {disk_log: true, log_every: 50}
time: {end: 50}
""")
HELD = {name: "hold" for name in ("density", "velocity_r", "velocity_phi")}


def both(rules, axis="r"):
    return {f"boundaries.{axis}": {"inner": rules, "outer": rules}}


def assert_alike(first, second):
    first, second = first.snapshot(), second.snapshot()
    for name, values in first.gas.items():
        np.testing.assert_allclose(second.gas[name], values, rtol=1e-10, atol=1e-12, err_msg=name)
    for one, other in zip(first.dust, second.dust):
        np.testing.assert_allclose(other.density, one.density, rtol=1e-10)


@pytest.mark.parametrize("word, rules", [("reflecting", {"velocity_r": "mirror"}),
                                         ("fixed", {**HELD, "pressure": "hold"}),
                                         ("outflow", {"velocity_r": "outflow"})])
def test_rules_repeat_the_kinds(rapid, word, rules):
    # To viscosity, the word `outflow` is a plain copy.
    case = STIRRED.but({"gas.viscosity": None}) if word == "outflow" else STIRRED
    assert_alike(rapid(case, both(word)), rapid(case, both(rules)))


@pytest.mark.parametrize("words, formulas", [
    ({"density": "copy", "velocity_r": "copy", "velocity_phi": "copy", "pressure": "copy"},
     {name: name for name in ("density", "velocity_r", "velocity_phi", "pressure")}),
    ({"velocity_r": "copy", "velocity_phi": "keplerian"},
     {"density": "density * 2.47 / r", "velocity_r": "velocity_r", "velocity_phi": "velocity_phi * sqrt(2.47 / r)"}),
])
def test_words_mean_what_their_formulas_say(rapid, words, formulas):
    case = STIRRED.but({"dust": None, "gas.tracers": None, "planets.0.radius": 2})
    assert_alike(rapid(case, {"boundaries.r.outer": words}), rapid(case, {"boundaries.r.outer": formulas}))


@pytest.mark.parametrize("axis", "xyz")
def test_a_formula_in_time_sends_in_a_sound_wave(rapid, axis):
    wave = "1e-4 * sin(4 * pi * max(t - %s, 0))^3" % axis
    last = rapid(box("custom", **{axis: 200}), {
        "gas.eos": "locally_isothermal", "initial.density": 1, "time.end": 0.8, "scheme.reconstruction": "high_order",
        f"boundaries.{axis}.inner": {"density": f"1 + {wave}", f"velocity_{axis}": wave}}).snapshot()
    exact = np.sin(4 * np.pi * np.maximum(0.8 - last.grid[axis], 0)) ** 3
    assert np.abs((last.density.ravel() - 1) / 1e-4 - exact).max() < 0.06


def test_a_moving_wall_drags_a_viscous_gas_into_couette_flow(rapid):
    last = rapid(box("custom", y=16), {
        "gas": {"eos": "locally_isothermal", "viscosity": {"nu": 0.05}}, "initial.density": 1, "time.end": 30,
        "boundaries.y": {"inner": {"velocity_x": "0.1 * y"}, "outer": {"velocity_x": "0.1 * y"}}}).snapshot()
    assert last.velocity_x.ravel() == pytest.approx(0.1 * last.y, abs=1e-4)


def test_each_species_has_its_own_edge(rapid):
    log = rapid(VISCOUS, {"dust": {"species": [{"stokes": 0.2}] * 2, "feedback": False}, "time.end": 5,
                          "gas.viscosity": None,
                          "boundaries.r": {"inner": {"species": [{"velocity_r": "outflow"}]}}}).log("disk")
    assert log["mass_r_inner"][-1] == 0 and log["dust_1_mass_r_inner"][-1] == 0
    # The drift is 2 eta v_Kepler St / (1 + St^2), with eta = h^2 / 2.
    assert log["dust_0_mass_r_inner"][-1] == pytest.approx(
        2 * np.pi * 0.5 * 0.01 * 5 * 0.01 * 0.5**-0.5 * 0.2 / 1.04, rel=0.05)


@pytest.mark.parametrize("eos", ["locally_isothermal", "adiabatic"])
def test_a_fed_disk_settles_to_the_steady_nu_sigma(rapid, eos):
    cooled = {"gas.cooling.beta": 1, "gas.viscosity.heating": False} if eos == "adiabatic" else {}
    run = rapid(VISCOUS, {"gas.eos": eos, **cooled, "time.end": 1600, "output.profiles_every": 800,
                          "disk.surface_density": 2.05})
    assert run.snapshot().density == pytest.approx(0.02 / (3 * np.pi * 1e-3), rel=0.02)
    log, profiles = run.log("disk"), run.log("profiles")
    assert log["mass_r_outer"] == pytest.approx(-0.02 * log["time"], rel=1e-10)
    assert profiles["mass_flux"][-48:] == pytest.approx(-0.02, rel=0.02)
    assert np.abs(profiles["angular_momentum_flux"][-48:]).max() < 0.02 * 0.02
    assert measures.budget_error(run, "mass") < 1e-11 and measures.budget_error(run, "angular_momentum") < 1e-11


def test_small_grains_enter_and_leave_with_the_stream(rapid):
    last = rapid(VISCOUS, {"dust.species": [{"stokes": 1e-4}], "disk.surface_density": 2.12,
                           "time.end": 200}).snapshot()
    assert last.dust[0].density / last.density == pytest.approx(0.01, rel=0.03)


def test_an_accretion_rate_is_that_of_the_whole_disk_in_any_unit(rapid):
    log = rapid(VISCOUS, {"grid.phi": {"min": 0, "max": "pi/2", "cells": 2},
                          "grid.z": {"min": 0, "max": 0.2, "cells": 4},
                          "constants.rate": "1e-3 M_sun/yr", "time.end": "1 yr",
                          "boundaries.r.inner": {"accretion_rate": "rate * t / pi"},
                          "boundaries.r.outer": {"accretion_rate": "1e-3 M_sun/yr"}}).log("disk")
    assert [log["mass_r_inner"][-1], log["mass_r_outer"][-1]] == pytest.approx([1e-3 / 8, -1e-3 / 8], rel=1e-4)


def test_the_edges_add_up_to_the_history(rapid):
    run = rapid(STIRRED, {"grid.z": {"min": -0.1, "max": 0.12, "cells": 6}, **both("outflow"), **both("fixed", "z"),
                          "output.disk_log": True, "time.end": 0.5})
    log, history = run.log("disk"), run.log("history")
    for amount in ("mass", "angular_momentum", "dust_0_mass"):
        edges = [log[f"{amount}_{axis}_{side}"] for axis in "rz" for side in ("inner", "outer")]
        assert sum(edges) == pytest.approx(history[f"{amount}_boundaries"], rel=1e-10, abs=1e-18)
    assert all(log[f"mass_{axis}_{side}"][-1] != 0 for axis in "rz" for side in ("inner", "outer"))


def test_the_log_finds_an_eccentric_disk_in_a_turning_frame(rapid):
    log = rapid(DISK, {"planets.0.mass": 0, "boundaries": None, "disk.aspect_ratio": 0.01, "output.disk_log": True,
                       "time.end": 1, "grid.phi.cells": 64,
                       "initial": {"velocity_r": "0.01 * sin(phi - 1) / sqrt(r)",
                                   "velocity_phi": "velocity_phi * sqrt(1 + 0.01 * cos(phi - 1))"}}).log("disk")
    assert log["eccentricity"][0] == pytest.approx(0.01, rel=1e-3)
    assert log["pericenter_longitude"][0] == pytest.approx(1)
    assert log["pericenter_longitude"][-1] == pytest.approx(1, abs=0.05)


def test_the_torques_on_a_binary_are_those_that_the_gas_loses(rapid):
    run = rapid(DISK, {"planets": None, "star.companion": {"mass": 0.3, "separation": 0.25}, "time.end": 0.5,
                       "scheme.cfl": 0.2, "output": {"disk_log": True, "log_every": 0},
                       "initial.density": "1 + 0.5 * sin(phi) + 0.5 * sin(2 * phi) / 2"})
    log, first = run.log("disk"), run.snapshot(0)
    r, phi = first.mesh()
    mass = first.density * r * np.diff(first.r_edges)[:, None] * 2 * np.pi / 41
    for name, star, x in (("star", 1, -0.25 * 0.3 / 1.3), ("companion", 0.3, 0.25 / 1.3)):
        pull = np.sum(mass * r * np.sin(phi) / np.hypot(r * np.cos(phi) - x, r * np.sin(phi)) ** 3)
        assert log[f"torque_on_{name}"][0] == pytest.approx(star * x * pull, rel=1e-9)
    total = log["torque_on_star"] + log["torque_on_companion"]
    impulse = np.sum(0.5 * (total[1:] + total[:-1]) * np.diff(log["time"]))
    assert impulse == pytest.approx(run.log("history")["angular_momentum_gravity"][-1], rel=0.02)


def test_profiles_are_the_means_of_many_snapshots(rapid):
    run = rapid(DISK, {"grid.r.cells": 96, "grid.phi.cells": 96, "planets.0.ramp": 0, "planets.0.mass": 1e-4,
                       "time.end": 4, "output": {"snapshot_every": 0.1, "log_every": 0.1, "profiles_every": 2}})
    profiles = {name: column.reshape(2, 96)[1] for name, column in run.log("profiles").items()}
    start, snapshots = profiles["start"][0], run.snapshots()[20:]
    assert start == pytest.approx(2) and profiles["time"][0] == 4

    def mean(of):
        values = np.array([of(snapshot).mean(axis=1) for snapshot in snapshots])
        return 0.5 * (values[1:] + values[:-1]).mean(axis=0)

    def swirl(s):
        return s.velocity_phi - np.average(s.velocity_phi, 1, s.density)[:, None]

    r = profiles["r"]
    assert profiles["surface_density"] == pytest.approx(mean(lambda s: s.density), abs=1e-4)
    waves = 2 * np.pi * r**2 * mean(lambda s: s.density * s.velocity_r * swirl(s))
    assert np.abs(profiles["wave_flux"] - waves).max() < 0.03 * np.abs(waves).max()
    torque = run.log("torque_0")
    late = torque["time"] > start + 1e-9
    assert profiles["torque_density_0"].sum() * (r[1] - r[0]) == pytest.approx(
        -np.sum(torque["mean_total"][late] * np.diff(torque["time"])[late[1:]]) / 2)


@pytest.mark.parametrize("settings, words", [
    ({"boundaries.r.inner": {"density": "coppy"}}, "the nearest is copy"),
    ({"boundaries.r.inner": {"density": "keplerian"}}, "a rule for velocity_phi"),
    ({"boundaries.r.inner": {"velocity_phi": "outflow"}}, "the velocity through the edge"),
    ({"boundaries.r.inner": {"velocity_z": "copy"}}, "velocity_z: is not used"),
    ({"boundaries.r.inner": {"dust": {"density": "copy"}}}, "dust: is not used"),
    ({"boundaries.r.outer": "viscous_outflow"}, "for the inner edge"),
    ({"boundaries.r.outer.density": "copy"}, "the accretion rate sets the whole edge"),
    ({"gas.viscosity": None}, "needs a disk with gas.viscosity"),
])
def test_a_boundary_that_makes_no_sense_is_refused(rapid, settings, words):
    assert words in rapid(VISCOUS, settings, status=2).process.stderr


def test_a_users_own_profiles_are_never_overwritten(rapid):
    run = rapid(VISCOUS, {"time.end": 1})
    (run.directory / "profiles.csv").write_text("time,mine\n1,2\n")
    rapid(VISCOUS, {"time.end": 1, "output.profiles_every": 1}, output=run.directory, flags=["--overwrite"])
    assert (run.directory / "set_aside_1" / "profiles.csv").read_text() == "time,mine\n1,2\n"
    assert len(run.log("profiles")["r"]) == 48 and len(run.log("disk")["time"]) == 2
