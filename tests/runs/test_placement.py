"""An answer must not depend on where the grid lies, on the frame or on the step.

No constant of the scheme was chosen on these disks.
"""

import numpy as np
import pytest

import linear
import measures
from harness import ORBIT, Case

LIGHT = Case("""
grid: {r: {min: 0.6, max: 1.6, cells: 72}, phi: {cells: 256}}
disk: {surface_density: 1.0e-6, density_slope: 1, aspect_ratio: 0.07, flaring_index: 0.25}
planets: [{mass: 1.0e-6, softening: 0.45, ramp: 1 orbit}]
boundaries: {damping: {inner: 0.7, outer: 1.4, timescale: 0.3, evaluated_at: cell}}
time: {end: 2 orbits}
""")
CELL = 360 / 256


def torque(run, column="mean_total"):
    return measures.torques(run, 1.5, 2, column).mean()


@pytest.mark.parametrize("settings", [
    {},
    {"scheme.precision": "single"},
    {"grid.phi": {"min": -np.pi / 2, "max": np.pi / 2, "cells": 128}},
    {"grid.z": {"min": 0, "max": 0.2, "cells": 6}},
], ids=["flat", "single", "wedge", "3d"])
def test_the_torque_does_not_depend_on_the_place_in_a_cell(rapid, settings):
    """Sampled at the cells' centres, the pull would give a uniform ring a torque of 20 Gamma0."""
    runs = [rapid(LIGHT, {**settings, "planets.0.phase": share * CELL}) for share in (0, 0.25, -0.25)]
    assert np.ptp([torque(run) for run in runs]) < 0.03
    assert np.ptp([torque(run, "total") for run in runs]) < 0.03


def test_a_softening_length_of_one_cell_spins_up_no_vortex(rapid):
    """With its pull sampled at the cells' centres, the planet's torque would move by 14% with these shifts."""
    def shifted(radially, azimuthally):
        inner, outer = np.exp(0.07 * (np.array([-4, 4]) + radially / 4)).tolist()
        return LIGHT.but({
            "grid": {"geometry": "spherical", "r": {"min": inner, "max": outer, "spacing": "log", "cells": 32},
                     "theta": {"scale_heights": 2, "max": "pi/2", "cells": 8},
                     "phi": {"min": -np.pi / 4, "max": np.pi / 4, "cells": 88}},
            "planets.0": {"mass": 2e-5, "softening": 0.26, "ramp": "1 orbit", "phase": azimuthally * 90 / 88},
            "boundaries.damping": {"inner": 0.82, "outer": 1.22, "timescale": 0.1}, "time.end": "4 orbits"})

    runs = [rapid(shifted(*place)) for place in ((0, 0), (0, 0.5), (0.5, 0), (0.25, 0.25))]
    torques = measures.mean_torques(runs, 3, 4, "mean_total")
    assert np.ptp(torques) < 0.1 * abs(torques.mean())


@pytest.mark.parametrize("hill", [0, 0.8])
def test_a_free_planet_feels_the_same_torque_in_either_frame(rapid, hill):
    free = {"planets.0.migrates": True, "planets.0.phase": 0.25 * CELL, "migration.hill_exclusion": hill,
            "frame.disk_indirect_term": False}
    logs = [rapid(LIGHT, {**free, "frame.rotation": frame}).log("orbit_0") for frame in ("corotating", "inertial")]
    gains = [log["torque_integral"][-1] / (1e-6 * (1e-6 / 0.07) ** 2 * 2 * ORBIT) for log in logs]
    assert gains[0] == pytest.approx(gains[1], abs=0.03)


def test_horseshoe_drag_does_not_depend_on_the_step(rapid):
    """The kicks and sweeps leave the planet's envelope out of balance, which would spin up the gas that turns."""
    case = Case("""
grid: {r: {min: 0.6, max: 1.65, spacing: log, cells: 88}, phi: {cells: 256}}
gas: {eos: adiabatic, gamma: 1.6}
disk: {density_slope: 1.2, aspect_ratio: 0.09, flaring_index: -0.3}
planets: [{mass: 1.2e-4, softening: 0.45, ramp: 1 orbit}]
boundaries: {damping: {inner: 0.7, outer: 1.45, timescale: 0.15, evaluated_at: cell}}
time: {end: 8 orbits}
""")
    long, short = (measures.torques(rapid(case, {"scheme.cfl": cfl}), 6, 8).mean() for cfl in (0.8, 0.4))
    assert long == pytest.approx(short, abs=0.05)


def eccentric_mode(rapid, lay, cells):
    """How far the slowest mode has turned in 20 orbits, over linear theory, and the share of it that is left."""
    mode = linear.eccentric_modes(linear.power_law(0.5, 2, 0.04, 1.5, 0.25))[0]
    case = Case({"grid": {"r": {"min": 0.5, "max": 2, "spacing": "log", "cells_per_scale_height": cells},
                          "phi": {"cells": 64}},
                 "disk": {"density_slope": 1.5, "aspect_ratio": 0.04, "flaring_index": 0.25},
                 "time": {"end": "20 orbits"}})
    change = measures.eccentric_change(rapid(lay(case, lambda start: linear.with_eccentricity(start, mode))))
    return -np.angle(change) / (mode.frequency.real * 20 * ORBIT), abs(change)


SLOW = pytest.mark.xfail(strict=True, reason="a known miss, by 1.5%")


@pytest.mark.parametrize("cells", [pytest.param(4, marks=SLOW), 8])
def test_an_eccentric_disk_precesses_as_in_linear_theory(rapid, lay, cells):
    assert eccentric_mode(rapid, lay, cells)[0] == pytest.approx(1, abs=0.01)


def test_an_eccentric_disk_stays_eccentric(rapid, lay):
    assert eccentric_mode(rapid, lay, 4)[1] == pytest.approx(1, abs=0.005)


def test_the_edges_can_be_left_alone(rapid):
    """Without the relaxation, nothing but the scheme's own dissipation damps a wave with m = 2 on the last ring."""
    case = LIGHT.but({"planets": [], "boundaries": {}, "time.end": 0.2,
                      "initial.velocity_phi": "velocity_phi + 1e-6 * cos(2 * phi)"})
    left = [rapid(case, {"boundaries.calm_edges": calm}).snapshot().velocity_phi[-1].std() for calm in (True, False)]
    assert left[0] / left[1] == pytest.approx(np.exp(-0.4 * 0.2 * 1.593**-1.5), abs=0.01)


def test_the_indirect_term_of_the_disk_is_of_second_order(rapid):
    """With it, the star and a self-gravitating disk keep their angular momentum about their barycentre."""
    case = Case("""
grid: {r: {min: 0.3, max: 3.5, cells: 80, spacing: log}, phi: {cells: 96}}
disk: {surface_density: "0.02 * (1e-4 + exp(-(r - 1.2)^2 / 0.1))", aspect_ratio: 0.08}
initial: {density: "density * (1 + 0.6 * cos(phi))"}
self_gravity: true
scheme: {local_time_steps: false}
time: {end: 0.5 orbits}
""")

    def spin(state):
        r, phi = state.mesh()
        mass = state.density * np.diff(state.r_edges**2)[:, None] * np.pi / phi.shape[1]
        place, velocity = r * np.exp(1j * phi), (state.velocity_r + 1j * state.velocity_phi) * np.exp(1j * phi)
        of_barycentre = (np.sum(mass * place).conjugate() * np.sum(mass * velocity)).imag / (1 + mass.sum())
        return np.sum(mass * (place.conjugate() * velocity).imag) - of_barycentre

    runs = [rapid(case, {"scheme.cfl": cfl}) for cfl in (0.8, 0.4, 0.2)]
    long, middle, short = (spin(run.snapshot()) / spin(run.snapshot(0)) for run in runs)
    assert abs(long - middle) > 3 * abs(middle - short)
