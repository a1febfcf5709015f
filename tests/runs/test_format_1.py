"""Runs that the first release left (tests/format_1/README.md) go on from exactly what they stored."""

import shutil

import h5py
import numpy as np
import pytest

import rapidtools
from harness import ROOT, Case, Run
from jobs import ONE_STEP

STORED = ROOT / "tests" / "format_1"
INSTANT = 1e-13  # so short an extension that nothing has time to change

each_run = pytest.mark.parametrize("name", ["planets", "tracers", "disk_3d", "cooling", "single_precision", "box"])


def resume(directory, settings=None, flags=("--resume",), **options):
    return Case(directory / "parameters.yaml", settings or {}).run(directory, flags, **options)


def copy_of(name, home):
    return shutil.copytree(STORED / name, home / name)


def tolerance(name):
    return 1e-6 if name == "single_precision" else 1e-11


def assert_same(new, old, within, what):
    np.testing.assert_allclose(new, old, rtol=0, atol=within * np.max(np.abs(old)) + 1e-14 * within, err_msg=what)


@each_run
def test_the_migrated_state_is_the_stored_one(name, tmp_path):
    old, directory = Run(STORED / name), copy_of(name, tmp_path)
    seam = old.snapshot()
    (directory / "checkpoint.h5").unlink()
    new = resume(directory, {"time.end": seam.time + INSTANT})
    after = new.snapshot(2)
    assert after.attributes["step"] == seam.attributes["step"] + 2 and after.gas.keys() == seam.gas.keys()
    for field, values in seam.gas.items():
        assert_same(after.gas[field], values, tolerance(name), field)
    assert_same(after.attributes["frame_angle"], seam.attributes["frame_angle"], 1e-11, "frame_angle")

    for path in old.directory.glob("*.csv"):
        before, log = old.log(path.stem), new.log(path.stem)
        assert list(log) == list(before)
        row = list(before["time"]).index(seam.time)
        assert len(log["time"]) == row + 2
        # The counters go on counting, and a mean over an instant is all round-off.
        skipped = {"step", "dt", "mean_total", "floored_cells", "first_order_cells"}
        if path.name.startswith("torque"):
            # The torques are worked out anew, and the first release sampled the pull at the cells' centres.
            skipped |= set(log) - {"time", "orbits"}
        if "eccentricity" in before and before["eccentricity"][row] < 1e-9:
            skipped.add("pericenter_longitude")  # a circle has none
        for column in set(log) - skipped:
            scale = np.abs(before[column]).max()
            assert abs(log[column][-1] - before[column][row]) <= tolerance(name) * scale + 1e-12, (path.name, column)


def test_every_stored_sum_is_put_to_the_test():
    """A column of zeros would survive any mistake in the migration."""
    history, orbit = Run(STORED / "cooling").log("history"), Run(STORED / "planets").log("orbit_1")
    assert all(abs(values[-1]) > 1e-7 for values in history.values())
    assert all(abs(orbit[column][-1]) > 1e-9 for column in set(orbit) - {"z", "vz", "inclination"})


def test_the_counters_and_the_impulses_keep_their_places(tmp_path):
    """They are the ledger's last columns, which the logs show only as they grow."""
    for name, places in [("cooling", {"floored_cells": 21, "first_order_cells": 22}),
                         ("planets", {f"gas/impulse/{n}": 23 + n for n in range(3)})]:
        directory = copy_of(name, tmp_path)
        with h5py.File(directory / "checkpoint.h5", "r") as file:
            time, stored = file.attrs["time"], file["accounts"][...]
        resume(directory, {"time.end": float(time) + INSTANT})
        with h5py.File(directory / "checkpoint.h5", "r") as file:
            columns = dict(zip(names(file, "account_names"), file["accounts"][...].T))
        for column, place in places.items():
            growth = columns[column] - stored[:, place]
            if name == "planets":
                assert np.abs(growth).max() < 1e-9 * np.abs(stored[:, place]).max()
            else:
                assert growth.min() >= 0 and 0 <= growth.sum() < 0.5 * stored[:, place].sum()


@each_run
def test_a_stopped_run_finishes_and_its_budgets_close(name, tmp_path):
    old, new = Run(STORED / name), resume(copy_of(name, tmp_path))
    assert "checkpoint" not in new.process.stderr and not list(new.directory.glob("set_aside_*"))
    assert [snapshot.time for snapshot in new.snapshots()] == [0, old.snapshot().time, 2 * old.snapshot().time]
    for path in [*old.directory.glob("*.csv"), *old.snapshot_files()]:
        assert (new.directory / path.name).read_bytes().startswith(path.read_bytes())

    history = new.log("history")
    assert np.all(np.diff(history["time"]) > 0)
    # The angular variable of `tracers` does not conserve angular momentum.
    for total in ["mass", *{"box": ["energy"], "tracers": []}.get(name, ["angular_momentum"])]:
        budget = sum(values for column, values in history.items() if column.startswith(total))
        np.testing.assert_allclose(budget, budget[0], rtol=tolerance(name), err_msg=total)

    for run, count in ((rapidtools.open(old.directory), 2), (rapidtools.open(new.directory), 3)):
        assert len(run) == count and run.history()["mass"][0] == history["mass"][0]
        np.testing.assert_array_equal(run[1]["density"].values, old.snapshot().density)
        for planet in range(run.planet_count):
            assert run.orbit(planet)["mass"][-1] > 0 and np.all(np.isfinite(run.torque(planet)["mean_total"]))


def test_a_run_starts_from_an_old_snapshot(rapid):
    with h5py.File(STORED / "snapshot.h5", "r") as file:
        stored = {field: file["gas"][field][...] for field in ("density", "velocity_phi", "pressure", "tracer_dye")}
    started = rapid(STORED / "parameters.yaml", {"time.end": 0.4, "start.snapshot": STORED / "snapshot.h5"})
    for field, values in stored.items():
        assert_same(started.snapshot(0).gas[field], values, 1e-14, field)


def test_an_old_checkpoint_resumes_without_its_directory(rapid, tmp_path):
    (tmp_path / "old").mkdir()
    shutil.copy(STORED / "checkpoint.h5", tmp_path / "old")
    run = rapid(STORED / "parameters.yaml", {"time.end": 0.2 + INSTANT}, output=tmp_path / "old", flags=["--resume"])
    assert run.log("history")["time"][0] > 0.2
    with h5py.File(STORED / "snapshot.h5", "r") as file:
        assert_same(run.snapshot().density, file["gas/density"][...], 1e-11, "density")


def names(file, attribute):
    return file.attrs[attribute].decode().splitlines()


def test_the_next_checkpoint_is_of_format_2_and_holds_its_names(tmp_path):
    directory = copy_of("cooling", tmp_path)
    resume(directory, flags=ONE_STEP, status=75)
    with h5py.File(directory / "checkpoint_previous.h5", "r") as file:
        assert file.attrs["format_version"] == 1
    run = resume(directory)
    with h5py.File(directory / "checkpoint.h5", "r") as file:
        assert file.attrs["format_version"] == 2 and run.snapshot().attributes["format_version"] == 1
        fields = dict(zip(names(file, "field_names"), file["fields"][...].reshape(10, -1, 12).swapaxes(0, 1)))
        accounts = dict(zip(names(file, "account_names"), file["accounts"][...].T))
        planets = dict(zip(names(file, "planet_names"), file.attrs["planets"]))
    assert set(fields) == {f"gas/{field}" for field in run.snapshot().gas}
    assert_same(fields["gas/density"] * accounts["background/density"][:, None], run.snapshot().density, 1e-14, "")
    assert accounts["gas/energy/cooling"].sum() == pytest.approx(run.log("history")["energy_cooling"][-1], rel=1e-12)
    assert planets["0/accreted"] == run.log("orbit_0")["accreted_mass"][-1] > 0
