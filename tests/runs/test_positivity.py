"""Gas that moves hypersonically through its background keeps its heat, and needs no floor."""

import numpy as np
import pytest

from harness import Case
from jobs import CASES
from measures import budget_error
from random_setups import floor_shares
from setups import SCHEMES, box

every_scheme = pytest.mark.parametrize("scheme", SCHEMES.values(), ids=list(SCHEMES))
CAVITY = CASES["cavity"].but({"grid.r.cells": 64, "grid.phi.cells": 96, "time.end": 1.5, "output": {"log_every": 0.05}})


def assert_needs_no_floor(run, most=0):
    history = run.log("history")
    assert max(floor_shares(history).values()) <= most
    assert history["dt"][1:-1].min() > 0.05 * history["dt"][1]


@every_scheme
@pytest.mark.parametrize("cooling", [None, {"beta": 1}, {"beta": 0.01}], ids=str)
def test_a_binarys_cavity(rapid, scheme, cooling):
    run = rapid(CAVITY, {**scheme, "gas.cooling": cooling, "dust": None})
    assert_needs_no_floor(run)
    assert budget_error(run, "mass") < 1e-12


@pytest.mark.parametrize("seed", range(3))
def test_a_cavity_that_keeps_its_dust(rapid, seed):
    """The dust stays behind as the gas is flung out, and is soon far the heavier."""
    run = rapid(CAVITY, {"disk.noise": {"amplitude": 1e-3, "seed": seed}, "time.end": 6})
    last = run.snapshot()
    assert (last.dust[0].density / last.density).max() > 100
    assert_needs_no_floor(run, most=1e-6)


@pytest.mark.parametrize("precision", ["single", "double"])
def test_a_giant_planet_in_a_thin_disk_that_cools_fast(rapid, precision):
    assert_needs_no_floor(rapid({
        "grid": {"r": {"min": 0.45, "max": 2.2, "cells": 56}, "phi": {"cells": 90}}, "disk": {"aspect_ratio": 0.028},
        "gas": {"eos": "adiabatic", "gamma": 1.6, "cooling": {"beta": 0.01}, "viscosity": {"alpha": 0.005}},
        "planets": [{"mass": 7e-3, "ramp": "1 orbits"}], "scheme": {"precision": precision},
        "time": {"end": "8 orbits"}}))


def entropy_of_eccentric_disk(rapid, scheme, cells):
    """Over its first value. The gas crosses the rings at Mach 10, and no shock forms in the part that is returned."""
    gamma, e = 1.4, "0.1 * exp(-((r - 1) / 0.3)^4)"
    run = rapid(Case({
        "grid": {"r": {"min": 0.4, "max": 1.7, "cells": cells}, "phi": {"cells": cells}}, "gas": {"eos": "adiabatic"},
        "disk": {"aspect_ratio": 0.01, "density_slope": 0, "flaring_index": 0.5}, "time": {"end": 1},
        "initial": {"velocity_r": f"{e} * sin(phi) / sqrt(r)",
                    "velocity_phi": f"velocity_phi * (1 + 0.5 * {e} * cos(phi))"}}, SCHEMES[scheme]))
    last = run.snapshot()
    middle = abs(last.r - 1) < 0.1
    assert np.abs(last.velocity_r[middle]).max() > 8 * 0.01 * np.sqrt(gamma)
    return (last.pressure / last.density**gamma / (0.01**2 * run.snapshot(0).density[0, 0] ** (1 - gamma)))[middle]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_eccentric_disk_loses_no_entropy(rapid, scheme):
    assert entropy_of_eccentric_disk(rapid, scheme, 128).min() > 0.98


HEATED = pytest.mark.xfail(strict=True, reason="a known miss: the TVD fluxes heat this gas by 5 to 8%")


@pytest.mark.parametrize("scheme, cells", [
    pytest.param("tvd", 128, marks=HEATED), pytest.param("tvd", 256, marks=HEATED),
    pytest.param("high_order", 128, marks=HEATED), ("high_order", 256)])
def test_an_eccentric_disk_gains_no_entropy(rapid, scheme, cells):
    assert entropy_of_eccentric_disk(rapid, scheme, cells).max() < 1.02


def test_a_supersonic_shear_layer_is_not_cooled(rapid):
    """Mixing can only turn the kinetic energy of the shear into heat."""
    last = rapid(box("custom", x=64, y=4), {
        "gas.eos": "adiabatic", "boundaries": {axis: {"inner": "periodic", "outer": "periodic"} for axis in "xy"},
        "initial": {"density": 1, "pressure": 1, "velocity_x": 0.3, "velocity_y": "abs(x - 0.5) < 0.25 ? 10 : 0"},
        "scheme.reconstruction": "high_order", "time.end": 0.05}).snapshot()
    assert (last.pressure / last.density**1.4).min() > 0.9


def test_an_absorbing_edge_survives_a_strong_compression(rapid):
    run = rapid({"grid": {"r": {"min": 0.5, "max": 2, "cells": 48}, "phi": {"cells": 32}}, "gas": {"eos": "adiabatic"},
                 "initial": {"density": "density * (r < 0.6 && abs(phi) < 1 ? 300 : 1)",
                             "pressure": "pressure * (r < 0.6 && abs(phi) < 1 ? 300 : 1)"},
                 "boundaries": {"r": {"inner": "absorbing"}}, "time": {"end": 2}})
    assert_needs_no_floor(run)
