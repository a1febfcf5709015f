"""What the edges of a disk do to waves and to its mass: absorbing boundaries, walls, outflow and damping zones."""

import numpy as np
import pytest

import linear
import measures
import moving
from harness import Case
from setups import GASES, SCHEMES, TVD, bare_wall, boundaries, cells, disk, noisy_ring, open_disk, still_gas

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
every_gas = pytest.mark.parametrize("gas", GASES)


@every_scheme
@every_gas
@pytest.mark.parametrize("axis", "xyz")
def test_a_sound_pulse_leaves_through_absorbing_boundaries(rapid, lay, axis, gas, scheme):
    def pulse(start):
        excess = 1e-3 * np.exp(-((start.grid[axis] - 0.5) / 0.08) ** 2)
        return {"density": 1 + excess, **({"pressure": start.pressure + excess} if gas == "adiabatic" else {})}

    case = still_gas(**{axis: 100}).but({"gas.eos": gas, "time.end": 0.9, **boundaries("absorbing", axis)})
    last = rapid(lay(case, pulse), SCHEMES[scheme]).snapshot()
    assert np.abs(last.density - 1).max() < 0.01 * 1e-3


@pytest.mark.parametrize("gas", [{}, {"gas.eos": "adiabatic"}], ids=GASES)
def test_absorbing_edges_take_the_flux_of_a_wake_and_walls_do_not(rapid, gas):
    """The exact flux is that of a wider disk, from which nothing returns."""
    wide = Case("linear_wake", {**gas, "time.end": "5 orbits"})
    r = np.array([0.65, 1.5])
    expected = linear.wake(linear.disk_of(rapid(wide, {"time.end": 0}).parameters), cells=1000).flux(r) * 1e-9

    def passed(kind):
        run = rapid(wide, {"grid.r.min": 0.55, "grid.r.max": 1.7, **cells(r=112, phi=384), "boundaries": None,
                           **boundaries(kind, "r")})
        return linear.measured_flux(run.snapshot(), r) / expected

    assert passed("absorbing") == pytest.approx(1, abs=0.1)
    assert passed("reflecting") != pytest.approx(1, abs=0.1)


def test_a_wake_does_not_pump_the_disk_out_through_absorbing_edges(rapid):
    def loss(kind):
        run = rapid(open_disk(15, kind, r=96, phi=192), {"grid.r.min": 0.65, "grid.r.max": 1.5})
        return measures.drift(run.log("history")["mass"])

    assert loss("absorbing") < 1e-3 < loss("outflow")


def test_a_viscous_flow_passes_through_absorbing_edges(rapid):
    run = rapid("accretion_disk", {"grid.r.min": 0.5, "grid.r.max": 2, "gas.viscosity.alpha": 0.05,
                                   "time.end": "100 orbits", "output.snapshot_every": 0,
                                   **boundaries("absorbing", "r")})
    flux = moving.mass_flux(run.snapshot())[4:-4]  # the velocity at the centres of the last rings has a ripple
    assert flux == pytest.approx(3 * np.pi * 0.05 * 0.05**2 * 1e-3, rel=0.03, abs=0)


@every_gas
@pytest.mark.parametrize("z", [None, 8], ids=["2d", "3d"])
def test_a_uniform_tracer_stays_uniform_at_absorbing_edges(rapid, z, gas):
    run = rapid(disk(1, r=24, phi=48, z=z), {"planets": [{"mass": 1e-3}], **boundaries("absorbing", "rz" if z else "r"),
                                             "gas": {"eos": gas, "tracers": [{"name": "dye", "inside": 0.3}]}})
    assert measures.drift(run.log("history")["mass"]) > 1e-6
    assert np.abs(run.snapshot().tracer_dye / 0.3 - 1).max() < 1e-12


@every_scheme
def test_no_wave_grows_on_a_coarse_inner_wall(rapid, scheme):
    run = rapid(bare_wall(30), {"grid.r.max": 0.925, **cells(r=64), **SCHEMES[scheme]})
    assert measures.ripple(run.snapshot()) < 1e-3


def ring_between_walls(aspect_ratio, r, orbits):
    """With noise of 1e-4. It spans the whole circle, so that it has waves with m = 1."""
    return noisy_ring(orbits, "reflecting", aspect_ratio, 4).but({
        "grid.r.cells": r, "grid.phi": {"cells": 32}, "disk.density_slope": 1.5, "disk.noise.amplitude": 1e-4})


@every_gas
@pytest.mark.parametrize("aspect_ratio, r", [(0.06, 40), (0.08, 48)])
def test_no_lopsided_wave_grows_on_a_wall(rapid, aspect_ratio, r, gas):
    run = rapid(ring_between_walls(aspect_ratio, r, 400), {"gas.eos": gas})
    assert measures.ripple(run.snapshot()) < measures.ripple(run.snapshot(0))


@every_gas
@pytest.mark.parametrize("variable", ["angular_momentum", "inertial_velocity"])
def test_calming_an_edge_does_not_stir_the_papers_angular_variables(rapid, variable, gas):
    """They hold the whole rotation, at Mach 20."""
    run = rapid(ring_between_walls(0.05, 48, 20), {**TVD, "scheme.angular_variable": variable, "gas.eos": gas})
    assert measures.ripple(run.snapshot()) < measures.ripple(run.snapshot(0))


@every_gas
@pytest.mark.parametrize("kind", ["reflecting", "outflow", "fixed", "absorbing"])
def test_a_noisy_disk_settles_and_does_not_leak_away(rapid, kind, gas):
    run = rapid(noisy_ring(100, kind, 0.05, 3), {"gas.eos": gas})
    assert measures.ripple(run.snapshot()) < 1e-3
    assert measures.drift(run.log("history")["mass"]) < 1e-3


# The zones are so quick that nothing else acts in the time that they take.
ZONES = disk(0, phi=8).but({"gas.eos": "adiabatic", "time.end": 2e-6,
                            "boundaries.damping": {"inner": 0.8, "outer": 1.25, "timescale": 1e-6,
                                                   "evaluated_at": "cell"}})
FIELDS = ("density", "velocity_r", "velocity_phi", "temperature")


def damped_fields(snapshot):
    return {**snapshot.gas, "temperature": snapshot.pressure / snapshot.density}


def share_left(r):
    return np.exp(-2e-6 * linear.damping_zones((0.4, 2.5), (0.8, 1.25), 1e-6)(r))[:, None]


def disturbed(start):
    """Both in the mean of each ring and along it."""
    bump = 0.01 * (1 + np.cos(start.phi))
    return {"density": start.density * (1 + bump), "pressure": start.pressure * (1 + 3 * bump),
            "velocity_r": start.velocity_r + 0.1 * bump, "velocity_phi": start.velocity_phi + 0.1 * bump}


@pytest.mark.parametrize("fields", [["density"], ["velocity_r"], ["velocity"], ["temperature", "velocity_phi"]],
                         ids=str)
def test_damping_acts_on_the_fields_named_and_on_no_other(rapid, lay, fields):
    target = damped_fields(rapid(ZONES, {"time.end": 0}).snapshot())
    run = rapid(lay(ZONES, disturbed), {"boundaries.damping.fields": fields})
    first, last = damped_fields(run.snapshot(0)), damped_fields(run.snapshot())
    for name in FIELDS:
        excess = first[name] - target[name]
        left = share_left(run.snapshot().r) if name.startswith(tuple(fields)) else 1
        assert np.abs(last[name] - target[name] - left * excess).max() < 1e-3 * np.abs(excess).max(), name


def test_damping_towards_the_mean_evens_out_each_ring_and_keeps_its_mass(rapid, lay):
    run = rapid(lay(ZONES, disturbed), {"boundaries.damping.towards": "mean"})
    first, last = damped_fields(run.snapshot(0)), damped_fields(run.snapshot())
    for name in FIELDS:
        mean = np.average(first[name], axis=1, weights=None if name == "density" else first["density"])[:, None]
        excess = first[name] - mean
        error = last[name] - mean - share_left(run.snapshot().r) * excess
        assert np.abs(error).max() < 0.01 * np.abs(excess).max(), name
    assert measures.drift(run.log("history")["mass"]) < 1e-13


def test_a_ring_spreads_freely_through_zones_that_damp_towards_the_mean(rapid):
    def error(towards):
        return measures.ring_error(rapid("spreading_ring", {
            **cells(r=128, phi=4), "gas.viscosity.nu": 4e-5, "time.end": 100,
            "boundaries.damping": {"inner": 0.95, "outer": 1.05, "timescale": 0.3, "towards": towards}}))

    assert error("mean") < 0.01 and error("initial") > 0.05


def test_calming_an_edge_gives_a_nearly_empty_cell_no_wild_speed(rapid, lay):
    """The last rings lag behind the background and have a hole, into which their momentum must not go alone."""
    def hole(snapshot):
        share = np.where(np.abs(snapshot.mesh()[1]) < 1, 1e-6, 1)
        return {"density": share * snapshot.density, "pressure": share * snapshot.pressure,
                "velocity_phi": 0.95 * snapshot.velocity_phi}

    case = Case({"grid": {"r": {"min": 0.8, "max": 1.2, "cells": 32}, "phi": {"cells": 64}},
                 "gas": {"eos": "adiabatic"}, "time": {"end": 0.01}})
    run = rapid(lay(case, hole))
    assert np.abs(run.snapshot().velocity_phi - run.snapshot(0).velocity_phi).max() < 0.3  # a rarefaction's is 0.3
    assert run.log("history")["floored_cells"][-1] == 0


def test_no_wave_grows_on_a_held_edge_without_a_damping_zone(rapid):
    case = noisy_ring(100, "fixed", 0.05, 8).but({"output.snapshot_every": "50 orbits"})
    half_way, last = map(measures.ripple, rapid(case).snapshots()[1:])
    assert last < half_way < 1e-3
