"""Every compiled variant of the kernels, on grids long enough to be swept in several pieces."""

import os

import numpy as np
import pytest

from harness import command
from jobs import DISK, Job, box, differences, small

TRACER = {"gas.tracers": [{"name": "dye", "r": {"max": 1.1}}]}
# A giant that appears at once, beside a cavity that lies near the floor.
VIOLENT = DISK.but({"grid.r.cells": 101, "grid.phi.cells": 397, "planets.0": {"mass": 0.03}, "time.end": 0.5,
                    "disk.cavity.radius": 0.9, "gas.floors.density": 1e-4, **TRACER})
FIXED = {"inner": "fixed", "outer": "fixed"}
CASES = {
    "isothermal": VIOLENT,
    "adiabatic": VIOLENT.but({"gas.eos": "adiabatic", "scheme.limiter": "superbee"}),
    "without_phi": VIOLENT.but({"grid.phi": None, "grid.r.cells": 701, "planets": [], "gas.eos": "adiabatic",
                                "initial.velocity_r": "2 * (r > 1.5) - (r > 1.2)", "time.end": 0.1}),
    "blast": small("sedov", box(x=9, y=13, z=53), 0.01,
                   {"scheme.reconstruction": "high_order", "gas.viscosity.nu": 1e-2,
                    "boundaries": {"x": FIXED, "y": {"inner": "outflow", "outer": "reflecting"}, "z": FIXED}}),
}


def choosing(instruction_set):
    environment = {**os.environ, "RAPID_INSTRUCTION_SET": instruction_set}
    process = command("--version", env=environment)
    if process.returncode == 2 and "offers only" in process.stderr:
        pytest.skip(f"this build or processor has no {instruction_set}")
    assert process.returncode == 0, process.stderr
    return environment


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("instruction_set", ["baseline", "avx2", "avx512"])
@pytest.mark.parametrize("name", CASES)
def test_fallbacks_and_floors_keep_their_bits_for_any_thread_count(name, instruction_set, precision, tmp_path):
    case, environment = CASES[name].but({"scheme.precision": precision}), choosing(instruction_set)
    one, many = Job(case, tmp_path / "one"), Job(case, tmp_path / "many")
    history = one.run(env=environment).log("history")
    for threads in 3, 7:  # each with a block of its own, and in teams
        many.run("--overwrite", threads=threads, env=environment)
        assert not differences(one.files(), many.files())
    assert name == "blast" or history["first_order_cells"][-1] > 0 and history["floored_cells"][-1] > 0
    lost = sum(history[f"mass_{way}"] for way in ("boundaries", "damping", "floors"))
    tolerance = 1e-12 if precision == "double" else 1e-6
    np.testing.assert_allclose(history["mass"] + lost, history["mass"][0], rtol=tolerance)


@pytest.mark.parametrize("instruction_set", ["avx2", "avx512"])
@pytest.mark.parametrize("gas", ["locally_isothermal", "adiabatic"])
def test_instruction_sets_differ_only_by_rounding(rapid, instruction_set, gas):
    case = DISK.but({"gas.eos": gas, "grid.z": {"min": -0.1, "max": 0.1, "cells": 6}, "time.end": 1, **TRACER})
    wide, narrow = (rapid(case, env=choosing(name)).snapshot() for name in (instruction_set, "baseline"))
    for name, values in narrow.gas.items():
        np.testing.assert_allclose(wide.gas[name], values, rtol=1e-9, atol=1e-10)


def test_an_unknown_instruction_set_is_refused():
    process = command("--version", env={**os.environ, "RAPID_INSTRUCTION_SET": "avx9"})
    assert process.returncode == 2 and "avx9" in process.stderr and "offers only" in process.stderr
