"""A new run from a snapshot, on the same grid or a finer one."""

import h5py
import numpy as np
import pytest

from harness import Case
from jobs import BUSY_DISK, CASES, DISK, Job


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    return Job(BUSY_DISK, tmp_path_factory.mktemp("settled")).run()


def last(run):
    return {"start.snapshot": run.snapshot_files()[-1]}


@pytest.mark.parametrize("name", ["disk", "binary", "sedov"])
def test_on_the_same_grid_the_run_goes_on_to_round_off(rapid, name):
    whole = rapid(CASES[name])
    started = rapid(CASES[name], {"start.snapshot": whole.snapshot_files()[2]})
    assert [snapshot.time for snapshot in started.snapshots()] == [snapshot.time for snapshot in whole.snapshots()[2:]]
    for field, values in whole.snapshot().gas.items():
        np.testing.assert_allclose(started.snapshot().gas[field], values, atol=1e-10 * np.abs(values).max())


def test_moving_planets_are_carried_over(rapid, settled):
    started = rapid(BUSY_DISK, {"start.snapshot": settled.snapshot_files()[2]})
    for planet in ("orbit_0", "orbit_1"):
        for column in ("mass", "x", "vy"):
            assert started.log(planet)[column][-1] == pytest.approx(settled.log(planet)[column][-1], rel=1e-5)


@pytest.mark.parametrize("name, finer", [
    ("busy_disk", {"grid.r.cells": 70, "grid.phi.cells": 82}),
    ("busy_disk", {"grid.r.cells": 53, "grid.r.spacing": "uniform", "grid.phi.cells": 64}),
    ("disk_3d", {"grid.r.cells": 50, "grid.z.cells": 11}),
    ("sedov", {"grid.x.cells": 33, "grid.y.cells": 99}),
    ("line", {"grid.x.cells": 75})])
def test_a_finer_grid_holds_the_same_mass(rapid, name, finer):
    coarse = rapid(CASES[name])
    fine = rapid(CASES[name], {**finer, **last(coarse), "time.end": 1.01 * coarse.snapshot().time})
    assert fine.log("history")["mass"][0] == pytest.approx(coarse.log("history")["mass"][-1], rel=1e-13)
    assert fine.snapshot(0).density.min() >= coarse.snapshot().density.min() * (1 - 1e-13)


def test_refining_a_disk_at_rest_stirs_nothing(rapid):
    calm = DISK.but({"planets": [], "gas.viscosity.nu": 0})
    fine = rapid(calm, {**last(rapid(calm)), "grid.r.cells": 80, "time.end": 3})
    assert np.abs(fine.snapshot().velocity_r).max() < 1e-13


def test_the_first_planet_in_a_settled_disk_is_ramped_from_zero(rapid):
    run = rapid(DISK, last(rapid(DISK, {"planets": []})))
    assert run.snapshot(0).time == 0 and run.log("orbit_0")["mass"][0] == 0


def test_an_isothermal_snapshot_starts_an_adiabatic_run_with_a_tracer(rapid):
    added = {"gas.eos": "adiabatic", "gas.tracers": [{"name": "dye", "r": {"max": 1}}], "time.end": 2.1}
    first = rapid(DISK, {**last(rapid(DISK)), **added, "grid.phi.cells": 50}).snapshot(0)
    np.testing.assert_allclose(first.pressure / first.density * first.r[:, None], 0.08**2, rtol=1e-12)
    np.testing.assert_allclose(first.tracer_dye[:, 7], first.r < 1, atol=1e-14)


def test_resuming_needs_the_snapshot_no_more(rapid):
    first = rapid(DISK)
    case = DISK.but({**last(first), "time.end": 2.5})
    second = rapid(case)
    first.snapshot_files()[-1].unlink()
    assert rapid(case, {"time.end": 3}, output=second.directory, flags=["--resume"]).snapshot().time == 3


@pytest.mark.parametrize("key, value", [("grid.r.cells", 20), ("grid.r.max", 2.6), ("time.end", 1),
                                        ("frame.origin", "barycenter"),
                                        ("grid.z", {"min": -0.1, "max": 0.1, "cells": 4})])
def test_what_does_not_fit_is_refused_by_name(rapid, settled, key, value):
    run = rapid(DISK, {**last(settled), key: value}, status=2)
    assert key.removesuffix(".max") in run.process.stderr and not run.directory.exists()


def test_an_unusable_snapshot_is_refused_and_nothing_is_lost(rapid):
    first = rapid(DISK)
    path = first.snapshot_files()[-1]
    rapid(DISK, last(first), output=first.directory, flags=["--overwrite"], status=2)
    assert "geometry" in rapid(Case("shock_tube"), last(first), status=2).process.stderr
    assert "not a snapshot" in rapid(DISK, {"start.snapshot": path.with_name("checkpoint.h5")}, status=2).process.stderr
    assert "No such file" in rapid(DISK, {"start.snapshot": path.with_name("none.h5")}, status=4).process.stderr
    with h5py.File(path, "r+") as file:
        file["gas/density"][3, 4] = -1
    assert "density" in rapid(DISK, last(first), status=2).process.stderr
