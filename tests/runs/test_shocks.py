"""Shocks and shear layers against exact solutions and Athena++. The full sizes are in tests/validation/."""

import numpy as np
import pytest

import exact
import measures
from harness import reference
from setups import EVERY_SCHEME, RIEMANN_PROBLEMS, SCHEMES, TVD, box, cells, oblique_shock, tube


@pytest.mark.parametrize("scheme", SCHEMES)
def test_sod_is_exact_to_half_a_percent_and_alike_along_every_axis(rapid, scheme):
    first = rapid("shock_tube", SCHEMES[scheme])
    assert measures.shock_tube_error(first) < 0.005
    for grid in ({"y": 400}, {"z": 400}, {"x": 400, "y": 3, "z": 2}, {"y": 400, "x": 5}, {"z": 400, "x": 3, "y": 2}):
        run = rapid(tube(*RIEMANN_PROBLEMS["sod"], **grid), SCHEMES[scheme])
        error = measures.shock_tube_error(run, next(iter(grid)))
        assert error == pytest.approx(measures.shock_tube_error(first), rel=1e-3), grid


@pytest.mark.parametrize("scheme", EVERY_SCHEME)
@pytest.mark.parametrize("problem, axis", [("strong_shock", "x"), ("double_rarefaction", "y")])
def test_hard_riemann_problems_converge_without_floors(rapid, problem, axis, scheme):
    coarse, fine = (rapid(tube(*RIEMANN_PROBLEMS[problem], **{axis: n}), EVERY_SCHEME[scheme]) for n in (100, 400))
    assert measures.shock_tube_error(fine, axis) < 0.6 * measures.shock_tube_error(coarse, axis)
    for run in (coarse, fine):
        assert run.snapshot().density.min() > 0 and run.snapshot().pressure.min() > 0
        assert run.log("history")["floored_cells"][-1] == 0


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("axis", "xyz")
def test_streams_that_open_a_vacuum_keep_their_budgets(rapid, axis, scheme):
    run = rapid(tube((1, -20, 0.4), (1, 20, 0.4), 0.02, **{axis: 200}), SCHEMES[scheme])
    assert 0 < run.snapshot().density.min() < 1e-2
    assert run.snapshot().pressure.min() > 0
    assert measures.budget_error(run, "mass") < 1e-12
    assert measures.budget_error(run, "energy") < 1e-12


@pytest.mark.parametrize("scheme", SCHEMES)
def test_colliding_isothermal_streams_compress_as_the_jump_conditions_say(rapid, scheme):
    mach = 5
    settings = {"gas.eos": "locally_isothermal", **SCHEMES[scheme]}
    snapshot = rapid(tube((1, mach), (1, -mach), 1.5, x=200), settings).snapshot()
    compression = (mach + np.sqrt(mach**2 + 4)) ** 2 / 4
    assert np.median(snapshot.density[np.abs(snapshot.x - 0.5) < 0.2]) == pytest.approx(compression, rel=0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_oblique_shock(rapid, scheme):
    assert measures.oblique_shock_error(rapid(oblique_shock(30), SCHEMES[scheme])) < 0.02


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("grid", [{"x": 400}, {"x": 96, "y": 96}, {"x": 48, "y": 48, "z": 48}], ids=len)
def test_sedov_radius(rapid, grid, scheme):
    snapshot = rapid(box("sedov", **grid), {"time.end": 0.08, **SCHEMES[scheme]}).snapshot()
    expected = exact.sedov_radius(1, 1, 5 / 3, snapshot.time, len(grid))
    r, density = measures.blast_profile(snapshot)
    assert r[density.argmax()] == pytest.approx(expected, rel=0.06)  # the peak trails by a cell or two


@pytest.mark.parametrize("scheme", SCHEMES)
def test_kelvin_helmholtz_mode_grows_as_in_athena(rapid, scheme):
    run = rapid("kelvin_helmholtz_smooth", {**cells(x=96, y=384), **SCHEMES[scheme]})
    amplitudes = [measures.shear_mode_amplitude(snapshot) for snapshot in run.snapshots()]
    assert amplitudes == pytest.approx(reference("kelvin_helmholtz_mode")["amplitude"], rel=0.12)


@pytest.mark.parametrize("scheme", EVERY_SCHEME)
def test_sharp_shear_layer_runs_to_its_end(rapid, scheme):
    run = rapid("kelvin_helmholtz", {**cells(x=48, y=48), "kelvin_helmholtz.amplitude": 0.05,
                                     **EVERY_SCHEME[scheme]})
    assert 0.02 < np.abs(run.snapshot().velocity_y).max() < 3  # stirred, but not faster than the shear can drive
    assert np.abs(run.snapshot().density - 1).max() < 0.2  # at Mach 1/13 it stays near 0.9 to 1.1
    assert measures.drift(run.log("history")["energy"]) < 1e-12
    assert run.log("history")["floored_cells"][-1] == 0


@pytest.mark.parametrize("scheme", SCHEMES)
def test_bow_shock(rapid, scheme):
    snapshot = rapid("bow_shock", {**cells(r=200, phi=100), **SCHEMES[scheme]}).snapshot()
    assert measures.stagnation_point(snapshot) == pytest.approx(exact.stagnation(5 / 3, 1, 3, 5 / 3), rel=0.03)
    assert measures.bow_shock_radius_error(snapshot) < 0.04
    assert measures.asymmetry(snapshot.density) < 1e-6


def test_the_papers_freezing_speed_overshoots_at_the_stagnation_point(rapid):
    snapshot = rapid("bow_shock", {**cells(r=200, phi=100), **TVD, "scheme.freezing_speed": "paper"}).snapshot()
    assert snapshot.density.max() == pytest.approx(6.4, rel=0.06)


def test_breakdown_stops_with_status_3_and_names_the_cell(rapid):
    run = rapid(tube((1, 1e140, 1), (1, -1e140, 1), 1e-141, x=32), status=3, timeout=60)
    assert "cell" in run.process.stderr
    assert all(np.isfinite(values).all() for snapshot in run.snapshots() for values in snapshot.gas.values())
