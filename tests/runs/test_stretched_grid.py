"""grid.r.cell_width."""

import numpy as np
import pytest

import measures
from harness import Case

DISK = Case("""
grid: {r: {min: 0.6, max: 1.6, cells: 64}, phi: {cells: 128}}
disk: {aspect_ratio: 0.1, density_slope: 1.5, flaring_index: 0.5}
gas: {viscosity: {alpha: 1.0e-3}}
planets: [{mass: 1.0e-5, ramp: 0.5 orbits}]
time: {end: 1 orbit}
""")
FINE_AT_THE_PLANET = {"grid.r.cell_width": "1 - 0.7 * exp(-((r - 1) / 0.25)^2)"}


def test_widths_in_proportion_to_r_make_the_logarithmic_grid(rapid):
    stretched, log = (rapid(DISK, keys).snapshot() for keys in ({"grid.r.cell_width": "r"}, {"grid.r.spacing": "log"}))
    assert stretched.r_edges == pytest.approx(log.r_edges, rel=1e-12)
    assert np.abs(stretched.density / log.density - 1).max() < 1e-9


def test_a_quiet_disk_stays_as_it_is(rapid):
    first, last = rapid(DISK, {**FINE_AT_THE_PLANET, "planets": [], "gas": None, "grid.phi.cells": 8}).snapshots()
    assert np.abs(last.density / first.density - 1).max() < 1e-12


def test_the_torque_is_that_of_a_fine_uniform_grid_and_the_budgets_close(rapid):
    run, fine = rapid(DISK, FINE_AT_THE_PLANET), rapid(DISK, {"grid.r.cells": 192})
    assert run.log("torque_0")["total"][-1] == pytest.approx(fine.log("torque_0")["total"][-1], rel=0.01, abs=0)
    assert max(measures.budget_error(run, name) for name in ("mass", "angular_momentum")) < 1e-12


def test_cells_per_scale_height_is_met_at_the_planet(rapid):
    keys = {**FINE_AT_THE_PLANET, "grid.r.cells": None, "grid.r.cells_per_scale_height": 20, "time.end": 0}
    assert np.diff(rapid(DISK, keys).snapshot().r_edges).min() == pytest.approx(0.1 / 20, rel=0.02)


@pytest.mark.parametrize("keys, cause", [
    ({"grid.r.cell_width": "r - 1"}, "r = 0.6"),
    ({"grid.r.cell_width": 0.01}, "formula in r"),
    ({"grid.r.cell_width": "1 + 9 * (r > 1)"}, "factor of 2"),
    ({"grid.r.cell_width": "r", "grid.r.spacing": "log"}, "takes its place"),
])
def test_refusals(rapid, keys, cause):
    assert cause in rapid(DISK, keys, status=2).process.stderr
