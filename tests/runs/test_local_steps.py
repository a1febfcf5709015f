"""Local time steps: the bands' edges conserve everything, and do not show."""

import re

import numpy as np
import pytest

from harness import ORBIT, Case
from jobs import CASES, Job
from measures import budget_error, disturbance, drift
from setups import boundaries

WIDE = Case("""
problem: disk
grid: {r: {min: 0.15, max: 4, spacing: log, cells: 144}, phi: {cells: 48}}
disk: {aspect_ratio: 0.1, surface_density: 0.002}
time: {end: 3}
""")
PLANET = {"planets": [{"mass": 1e-3, "ramp": 1}]}
ONE_STEP = {"scheme.local_time_steps": False}
LAYERS = {"grid.r.cells": 96, "grid.phi.cells": 16, "time.end": 1}

KINDS = {
    "flat": {},
    "tvd": {"scheme.reconstruction": "tvd"},
    "viscous": {"gas.viscosity.alpha": 0.01},
    "very_viscous": {"gas.viscosity.alpha": 0.2, "time.end": 1},
    "cooled": {"gas": {"eos": "adiabatic", "cooling": {"beta": 1}, "viscosity": {"nu": 1e-5}}},
    "without_orbital_advection": {"scheme.orbital_advection": False, "time.end": 1},
    "cylinder": {**LAYERS, "grid.z": {"min": 0, "max": 0.03, "cells": 4}},
    "sphere": {**LAYERS, "grid.geometry": "spherical", "grid.theta": {"scale_heights": 2, "cells": 6},
               "gas.viscosity.alpha": 0.01},
}


def bands(run):
    found = re.search(r"longest step of (\d+) bands", run.process.stdout)
    return int(found[1]) if found else 1


@pytest.mark.parametrize("kind", KINDS)
def test_the_budgets_close(rapid, kind):
    run = rapid(WIDE.but(PLANET), KINDS[kind])
    assert bands(run) > 1
    assert budget_error(run, "mass") < 1e-13
    assert budget_error(run, "angular_momentum") < 1e-13


@pytest.mark.parametrize("kind", ["flat", "cylinder"])
def test_a_quiet_disk_stays_quiet(rapid, kind):
    run = rapid(WIDE, KINDS[kind])
    assert bands(run) > 1
    assert disturbance(run) < 1e-12


def test_dust_and_tracers_are_conserved(rapid):
    run = rapid(WIDE.but(PLANET), {"dust.species": [{"stokes": 0.1, "dust_to_gas": 0.5}],
                                   "gas.tracers": [{"name": "all"}, {"name": "half", "phi": {"min": 0}}]})
    assert bands(run) > 2
    assert budget_error(run, "dust_0_mass") < 1e-13
    history = run.log("history")
    assert drift(sum(column for name, column in history.items() if "angular_momentum" in name)) < 1e-13
    first, last = run.snapshot(0), run.snapshot()
    dye = [np.sum(one.tracer_half * one.density * np.diff(one.r_edges**2)[:, None]) for one in (first, last)]
    assert dye[1] == pytest.approx(dye[0], rel=1e-13)
    assert np.abs(last.tracer_all - 1).max() < 1e-12


@pytest.mark.parametrize("cells_a_wave, heading", [(8, -1), (16, -1), (8, 1)])
def test_a_wave_is_not_reflected(rapid, lay, cells_a_wave, heading):
    """A spiral packet crosses two seams. What then runs the other way is measured against a run without them."""
    case = WIDE.but({"grid.r": {"min": 0.3, "max": 3, "spacing": "log", "cells": 512}, "grid.phi.cells": 16,
                     "disk.aspect_ratio": 0.2, **boundaries("absorbing", "r")})
    start, end = (2, 0.55) if heading < 0 else (0.55, 2)

    def sound(snapshot):
        return 0.2 / np.sqrt(snapshot.r)[:, None]

    def packet(snapshot):
        r, phi = snapshot.mesh()
        cell = np.log(r / start) * 512 / np.log(10)
        wave = 1e-4 * np.exp(-(cell / 24)**2) * np.cos(2 * np.pi * cell / cells_a_wave + phi)
        return {"density": snapshot.density * (1 + wave), "velocity_r": heading * sound(snapshot) * wave}

    def action(snapshot, way):
        """Of the waves that run that way, short of the packet's goal."""
        mean = snapshot.density.mean(axis=1, keepdims=True)
        wave = snapshot.density / mean - 1 + way * snapshot.velocity_r / sound(snapshot)
        return np.sum(mean * (sound(snapshot) * wave * snapshot.r[:, None])**2)

    travel = abs(start**1.5 - end**1.5) / 0.3
    laid = lay(case, packet).but({"time.end": travel})
    banded, plain = rapid(laid), rapid(laid, ONE_STEP)
    assert bands(banded) > 3
    sent = action(plain.snapshot(0), heading)
    assert abs(action(banded.snapshot(), -heading) - action(plain.snapshot(), -heading)) < 1e-3 * sent


def test_a_planet_migrates_as_with_one_step(rapid):
    case = WIDE.but({"planets": [{"mass": 1e-4, "ramp": 3, "migrates": True}], "grid.phi.cells": 128,
                     "grid.r.min": 0.25, "grid.r.cells": 112, "time.end": 3 * ORBIT})
    banded, plain = rapid(case), rapid(case, ONE_STEP)
    assert bands(banded) > 2 and bands(plain) == 1
    moved = [1 - run.log("orbit_0")["semi_major_axis"][-1] for run in (banded, plain)]
    assert moved[0] == pytest.approx(moved[1], rel=0.02)


def test_a_band_takes_more_steps_when_its_gas_speeds_up(rapid, lay):
    """A dense clump bursts in the innermost band, and is several times as fast within one cycle."""
    def clump(snapshot):
        r, phi = snapshot.mesh()
        return {"density": snapshot.density * np.where((abs(r - 0.18) < 0.01) & (abs(phi) < 1), 1000, 1)}

    run = rapid(lay(WIDE, clump), {"time.end": 0.5})
    assert bands(run) > 3
    assert budget_error(run, "mass") < 1e-13
    assert run.log("history")["mass_floors"][-1] == 0


def test_logs_do_not_change_the_bits(tmp_path):
    often, seldom = Job(CASES["bands"], tmp_path / "often"), Job(CASES["bands"], tmp_path / "seldom")
    first, second = often.run(settings={"output.log_every": 0}), seldom.run(settings={"output.log_every": 1})
    assert bands(first) > 2
    assert all(np.array_equal(values, second.snapshot().gas[name]) for name, values in first.snapshot().gas.items())


def test_a_box_refuses_them(rapid):
    assert "needs gas in orbit" in rapid("shock_tube", {"scheme.local_time_steps": True}, status=2).process.stderr


def test_the_papers_variables_take_one_step_unless_asked(rapid):
    case = WIDE.but({"scheme.angular_variable": "angular_momentum", "time.end": 0.5})
    assert bands(rapid(case)) == 1 < bands(rapid(case, {"scheme.local_time_steps": True}))


@pytest.mark.parametrize("cfl", [0.3, 0.5, 0.64, 0.8, 0.9, 1])
def test_short_sound_waves_do_not_grow_at_any_courant_number(rapid, cfl):
    """Here every annulus runs at nearly the limit, and the gas is so finely resolved that it is little damped."""
    run = rapid(WIDE, {"grid": {"r": {"min": 0.99, "max": 1.01, "cells": 64}}, "disk.noise.amplitude": 1e-6,
                       "scheme": {"cfl": cfl, "freezing_speed": "paper"}, "time.end": 10})
    first, last = (np.diff(snapshot.density, 2).std() for snapshot in (run.snapshot(0), run.snapshot()))
    assert run.log("history")["step"][-1] > 1000 and last < first


@pytest.mark.parametrize("threads, warns", [(4, False), (144, True)])
def test_a_warning_says_when_the_bands_are_too_narrow_for_the_cores(rapid, threads, warns):
    assert ("one step for all" in rapid(WIDE, {"time.end": 0}, threads=threads).process.stderr) == warns
