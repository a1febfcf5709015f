"""A run that goes wrong says so: it stops with the cell and the likely cause, or warns of its floors."""

import re

import h5py
import pytest

from harness import Case
from jobs import BANDED, DISK, ONE_STEP

DUSTY = DISK.but({"dust.species": [{"stokes": 0.1}]})
LAYERED = DISK.but({"grid.z": {"min": 0, "max": 0.8, "cells": 10}})


@pytest.mark.parametrize("case, field, cell, cause", [
    (DISK, "gas/velocity_r", (20, 7), "step too long"), (DISK, "gas/velocity_phi", (34, 7), "outer edge in r"),
    (DISK, "gas/velocity_r", (10, 20), "planet 0"), (DUSTY, "dust_0/velocity_phi", (20, 7), "step too long"),
    (LAYERED, "gas/velocity_z", (9, 20, 7), "high above the midplane")], ids=range(5))
def test_it_names_the_cell_and_the_likely_cause(rapid, case, field, cell, cause):
    run = rapid(case, {"time.end": 0.1})
    last = run.snapshot()
    place = " && ".join(f"abs({axis} - {last.grid[axis][n]}) < 1e-3" for axis, n in zip(last.axes, cell))
    fluid, name = field.split("/")
    source = {name: f"t > 0.05 && {place} ? 1e12 : 0"}
    message = rapid(case, {"sources": source if fluid == "gas" else {"dust": [source]}}, status=3).process.stderr
    assert abs(float(re.search(r"\) at r = ([\d.]+)", message)[1]) - last.r[cell[-2]]) < 0.2
    assert cause in message


@pytest.mark.parametrize("value", [1e12, 1e40, 1e200, -1e300])
@pytest.mark.parametrize("field", ["gas/velocity_phi", "gas/velocity_r", "dust_0/velocity_phi", "dust_0/velocity_r"])
@pytest.mark.parametrize("precision", ["single", "double"])
def test_no_wild_state_crashes_or_hangs_it(rapid, field, value, precision):
    case = DUSTY.but({**BANDED, "gas.eos": "adiabatic"})
    path = rapid(case, {"time.end": 0}).snapshot_files()[0]
    with h5py.File(path, "r+") as file:
        file[field][5, 5] = value
    message = rapid(case, {"start.snapshot": path, "scheme.precision": precision}, status=3, timeout=60).process.stderr
    assert "cell (" in message and "likely cause" in message


def heated(rate):
    """The innermost band's sound speed soars within the first cycle."""
    return Case({"grid": {"r": {"min": 0.1, "max": 4, "spacing": "log", "cells": 120}, "phi": {"cells": 24}},
                 "gas": {"eos": "adiabatic"}, "sources": {"pressure": f"r < 0.15 ? {rate} * density : 0"},
                 "time": {"end": 10}})


def test_a_collapse_is_noticed_within_a_cycle(rapid):
    assert re.search(r"collapsed to \S+ at time 0 ", rapid(heated(1e12), status=3, timeout=60).process.stderr)


def test_a_stop_does_not_wait_for_a_cycle_that_overruns(rapid):
    run = rapid(heated(1e3), flags=ONE_STEP, status=75, timeout=60)
    assert "without a new checkpoint" in run.process.stderr
    assert list(run.log("history")["time"]) == [0]


@pytest.mark.parametrize("floor, warnings", [(1e-12, 0), (0.5, 2)])
def test_heavy_use_of_floors_is_told_at_once_and_at_the_end(rapid, floor, warnings):
    run = rapid(DISK, {"gas.floors.density": floor, "planets.0.mass": 0.01, "time.end": 6})
    told = re.findall(r"by (\S+) orbits, floors have added (\S+)% of the mass", run.process.stderr)
    assert len(told) == warnings
    if told:
        history = run.log("history")
        assert float(told[0][0]) < float(told[1][0])
        assert float(told[1][1]) == pytest.approx(-100 * history["mass_floors"][-1] / history["mass"][-1], rel=0.01)
