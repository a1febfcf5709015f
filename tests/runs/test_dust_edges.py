"""A steady drift of dust passes every edge that claims to pass it."""

import numpy as np
import pytest

import dusty
from harness import Case
from setups import SCHEMES

ALPHA = 2e-3
FED = {"density": "hold", "velocity_r": "hold"}
INNER = {"fixed": "fixed", "absorbing": "absorbing", "outflow": "outflow", "rules": {"velocity_r": "outflow"},
         "wall to the gas": {"dust": {"velocity_r": "outflow"}}, "held, wall to the gas": {"dust": FED}}
OUTER = {"absorbing": "absorbing", "rules": FED, "wall to the gas": {"dust": FED},
         "wall to the gas, by species": {"species": [FED]}}


def drifting_disk(stokes, inner, outer):
    """The flux of dust, and of a viscous gas, is the same at all radii. The dust crosses a few cells."""
    return Case({"grid": {"r": {"min": 0.8, "max": 1.25, "cells": 96}}, "disk": {"density_slope": 0.5},
                 "dust": {"feedback": False}, "boundaries": {"r": {"inner": inner, "outer": outer}},
                 "time": {"end": min(5 / stokes, 500)}, "output": {"disk_log": True}},
                dusty.species("stokes", [stokes], [0.01]))


def assert_passes(run, stokes, sides, gas_speed=0):
    lag = 1 - np.sqrt(1 - 1.5 * 0.05**2)
    inflow = 2 * np.pi * 0.01 * (gas_speed + 2 * stokes * lag) / (1 + stokes**2)
    log = run.log("disk")
    middle = len(log["time"]) // 2
    for side in sides:
        lost = log[f"dust_0_mass_r_{side}"]
        rate = (lost[-1] - lost[middle]) / (log["time"][-1] - log["time"][middle])
        assert rate == pytest.approx(inflow if side == "inner" else -inflow, rel=0.01)
    rings = slice(None if "outer" in sides else 24)
    assert run.snapshot().dust[0].density[rings] == pytest.approx(run.snapshot(0).dust[0].density[rings], rel=0.01)


@pytest.mark.parametrize("stokes", [0.003, 0.3])
@pytest.mark.parametrize("edges", [*((edge, "fixed") for edge in INNER.values()),
                                   *(("fixed", edge) for edge in OUTER.values())],
                         ids=[*(f"inner {name}" for name in INNER), *(f"outer {name}" for name in OUTER)])
def test_a_steady_drift_passes_the_edge(rapid, edges, stokes):
    assert_passes(rapid(drifting_disk(stokes, *edges)), stokes, ["inner", "outer"])


@pytest.mark.parametrize("settings", [{"grid.phi": {"min": 0, "max": "2 * pi", "cells": 5}}, {"gas.eos": "adiabatic"},
                                      {"grid.r.spacing": "log", "scheme.precision": "single"}, SCHEMES["tvd"]], ids=str)
def test_it_passes_walls_to_the_gas_on_any_grid(rapid, settings):
    case = drifting_disk(0.1, INNER["wall to the gas"], OUTER["wall to the gas"])
    assert_passes(rapid(case, settings), 0.1, ["inner", "outer"])


@pytest.mark.parametrize("stokes", [0.001, 0.01, 0.1])
def test_it_leaves_with_a_viscous_outflow(rapid, stokes):
    speed = 1.5 * ALPHA * 0.05**2
    case = drifting_disk(stokes, "viscous_outflow", {"accretion_rate": 2 * np.pi * speed})
    run = rapid(case, {"gas.viscosity.alpha": ALPHA, "initial.velocity_r": f"-{speed} / sqrt(r)"})
    assert_passes(run, stokes, ["inner"], speed)


def test_damping_zones_can_leave_the_dust_alone(rapid):
    """Between walls, only the zones could change its mass."""
    case = drifting_disk(0.1, "reflecting", "reflecting").but(
        {"boundaries.damping": {"inner": 0.9, "outer": 1.15, "timescale": 0.3}})
    assert abs(rapid(case).log("history")["dust_0_mass_damping"][-1]) > 0
    mass = rapid(case, {"boundaries.damping.dust": False}).log("history")["dust_0_mass"]
    assert mass == pytest.approx(mass[0], rel=1e-12)
