"""Cooling, tracers, logarithmic grids, and disks with a cavity, a taper, a table or an inflow."""

import numpy as np
import pytest

import measures
import moving
from harness import Case
from setups import GASES, SCHEMES, cells, disk

each_scheme = pytest.mark.parametrize("scheme", SCHEMES.values(), ids=list(SCHEMES))
LOG = {"grid.r.spacing": "log"}
STIRRED = disk(2).but({"planets": [{"mass": 1e-3, "ramp": 3}], "disk.aspect_ratio": 0.08})
RINGS = Case({"grid": {"r": {"min": 0.4, "max": 2.5, "cells": 128}}, "time": {"end": "5 orbits"}})
RIPPLES = [[r, 1 + 0.5 * float(np.sin(4 * r))] for r in np.arange(0.3, 2.7, 0.01).tolist()]


@pytest.mark.parametrize("beta, star", [(0.5, 1), (10, 1), (2, 3)])
def test_cooling_decays_at_omega_over_beta_at_every_radius(rapid, lay, beta, star):
    # The disk is so cold that the extra pressure moves no gas in the time that it lasts.
    case = RINGS.but({"gas": {"eos": "adiabatic", "cooling": {"beta": beta}}, "disk.aspect_ratio": 0.005,
                      "star.mass": star, "time.end": 0.5 * beta})
    run = rapid(lay(case, lambda first: {"pressure": 1.1 * first.pressure}))
    first, last = run.snapshot(0), run.snapshot()
    excess = (last.pressure / last.density / (first.pressure / first.density / 1.1)).ravel() - 1
    for r in (0.6, 1.2, 2.2):
        rate = -np.interp(r, last.r, np.log(np.abs(excess) / 0.1)) / last.time
        assert rate == pytest.approx(np.sqrt(star / r**3) / beta, rel=0.01)


@each_scheme
@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("settings", [
    {}, {**LOG, "scheme.orbital_advection": False, "time.end": 3}, {"grid.z": {"min": 0, "max": 0.1, "cells": 4}},
    {"boundaries": {"r": {"inner": "outflow", "outer": "fixed"}, "damping": {"inner": 0.6, "outer": 2}},
     "gas.viscosity.alpha": 0.01, "planets.0.accretion": 1, "disk.surface_density": 1e-3}],
    ids=["plain", "log", "3D", "open"])
def test_a_uniform_tracer_stays_uniform(rapid, settings, gas, scheme):
    last = rapid(STIRRED, {**settings, **scheme, "gas.eos": gas,
                           "gas.tracers": [{"name": "dye", "inside": 0.3}]}).snapshot()
    assert np.ptp(last.velocity_r) > 0.01
    assert np.abs(last.tracer_dye / 0.3 - 1).max() < 1e-12


@each_scheme
def test_a_tracer_is_conserved_bounded_passive_and_alike_without_orbital_advection(rapid, scheme):
    plain = STIRRED.but({**scheme, **cells(phi=128), "time.end": "0.5 orbits"})
    dyed = plain.but({"gas.tracers": [{"name": "dye", "phi": {"min": 0, "max": 2}, "r": {"min": 0.9, "max": 1.6}}]})
    run, unshifted = rapid(dyed), rapid(dyed, {"scheme.orbital_advection": False}).snapshot()
    first, last = run.snapshot(0), run.snapshot()
    assert measures.drift(np.array([np.sum(one.r @ (one.density * one.tracer_dye)) for one in (first, last)])) < 1e-12
    assert -1e-3 < last.tracer_dye.min() and last.tracer_dye.max() < 1 + 1e-3
    assert last.density == pytest.approx(rapid(plain).snapshot().density, rel=1e-10)
    assert measures.mean_error(last.tracer_dye, unshifted.tracer_dye) < 0.1
    assert 0.5 < measures.mean_error(last.tracer_dye, first.tracer_dye)


@each_scheme
@pytest.mark.parametrize("shape", [{"cavity": {"radius": 0.7, "exponent": 4}, "floor": 1e-3},
                                   {"taper": {"radius": 1.5}, "density_slope": 1},
                                   {"table": RIPPLES}],
                         ids=["cavity", "taper", "table"])
def test_a_shaped_disk_starts_in_balance(rapid, shape, scheme):
    run = rapid(RINGS, {**scheme, **LOG, "disk": shape})
    first, last = run.snapshot(0), run.snapshot()
    assert np.ptp(np.log(first.density)) > 1
    assert measures.mean_error(last.density, first.density) < 0.005


def test_a_table_from_a_spreadsheet_gives_its_surface_density(rapid, tmp_path):
    rows = [f"{r:.2f};{2 / r:.9f}".replace(".", ",") for r in np.arange(0.3, 2.7, 0.1)]
    (tmp_path / "sigma.csv").write_bytes("\r\n".join(["My disk;", "r;Sigma", *rows]).encode("utf-8-sig"))
    first = rapid(RINGS, {"disk.table": tmp_path / "sigma.csv", "time.end": 0}).snapshot()
    assert first.density.ravel() == pytest.approx(2 / first.r, rel=1e-8)


@each_scheme
@pytest.mark.parametrize("settings", [{}, {"gas.viscosity": {"nu": 1e-4}, "disk.density_slope": 0}],
                         ids=["alpha", "nu"])
def test_an_accretion_disk_carries_three_pi_nu_sigma(rapid, settings, scheme):
    run = rapid("accretion_disk", {**settings, **scheme, "time.end": "20 orbits", "output.snapshot_every": 0})
    expected = 3 * np.pi * 1e-3 * (1e-4 if settings else 0.01 * 0.05**2)
    assert moving.mass_flux(run.snapshot()) == pytest.approx(expected, rel=0.02, abs=0)
