"""What a run writes, and what it does when it cannot."""

import os
import resource
import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from harness import Case
from jobs import BUSY_DISK, CASES, DISK, Job, differences


def test_snapshots_and_log_rows_fall_where_they_are_due(rapid):
    run = rapid(DISK, {"time.end": 2.2, "output.log_every": 0.3})
    assert [snapshot.time for snapshot in run.snapshots()] == [0, 0.5, 1, 1.5, 2, 2.2]
    history = run.log("history")
    assert history["time"][0] == 0 and history["time"][-1] == 2.2
    late = history["time"][1:-1] - 0.3 * np.arange(1, 8)
    assert np.all(late > -1e-12) and np.all(late < 2 * history["dt"][1:-1])
    assert history["step"][-1] == run.snapshot().attributes["step"]


def test_the_log_cadence_changes_no_bit_and_mean_torques_add_up(rapid):
    sparse, dense = rapid(DISK, {"output.log_every": 0.7}), rapid(DISK, {"output.log_every": 0})
    assert np.array_equal(sparse.snapshot().density, dense.snapshot().density)
    sparse, dense = sparse.log("torque_0"), dense.log("torque_0")
    impulses = [np.sum(np.diff(log["time"]) * log["mean_total"][1:]) for log in (sparse, dense)]
    assert impulses[0] == pytest.approx(impulses[1], rel=1e-12, abs=0)
    # The kicks see the gas inside a double sweep and the rows see it between two, so they differ by O(dt^2).
    trapezoids = np.sum(np.diff(dense["time"]) * (dense["total"][1:] + dense["total"][:-1]) / 2)
    assert impulses[0] == pytest.approx(trapezoids, rel=0.01)


def test_the_logs_begin_with_the_fixed_columns(rapid):
    run = rapid(DISK)
    for name, columns in {
            "history": "time,step,dt,mass,angular_momentum,",
            "torque_0": "time,orbits,inner,outer,total,inner_outside_hill,outer_outside_hill,total_outside_hill,",
            "orbit_0": "time,orbits,mass,x,y,vx,vy,semi_major_axis,eccentricity"}.items():
        assert (run.directory / f"{name}.csv").read_text().startswith(columns)


@pytest.mark.parametrize("name, axes", [("busy_disk", ("r", "phi")), ("disk_3d", ("z", "r", "phi")),
                                        ("sedov", ("y", "x")), ("line", ("x",)), ("spreading_ring", ("r",))])
@pytest.mark.parametrize("engine", ["netCDF4", "h5netcdf"])
def test_xarray_finds_the_coordinates(rapid, name, axes, engine):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip(engine)
    run = rapid(CASES[name])
    with xarray.open_dataset(run.snapshot_files()[-1], group="gas", engine=engine.lower()) as data:
        assert data.density.dims == axes
        assert np.array_equal(data.density, run.snapshot().density)
        for axis in axes:
            assert np.array_equal(data[axis], run.snapshot().grid[axis])
    with xarray.open_dataset(run.snapshot_files()[-1], group="grid", engine=engine.lower()) as grid:
        assert all(grid.sizes[f"{axis}_edges"] == grid.sizes[axis] + 1 for axis in axes)


def test_compression_loses_nothing_and_single_precision_only_rounds(rapid):
    wide = {"grid.phi.cells": 512, "time.end": 0.1}
    plain, packed, single = (rapid(DISK, {**wide, **more})
                             for more in ({}, {"output.compression": 4}, {"output.precision": "single"}))
    for name, values in plain.snapshot().gas.items():
        assert np.array_equal(packed.snapshot().gas[name], values)
        assert np.array_equal(single.snapshot().gas[name], values.astype(np.float32))
    plain_size, *smaller = (run.snapshot_files()[-1].stat().st_size for run in (plain, packed, single))
    assert max(smaller) < 0.9 * plain_size


def test_running_the_written_parameters_repeats_the_run(tmp_path):
    first = Job(BUSY_DISK, tmp_path / "first")
    first.run()
    second = Job(Case(first.directory / "parameters.yaml"), tmp_path / "second")
    second.run()
    assert not differences(first.files(), second.files())


def test_a_run_is_replaced_only_when_asked_and_other_files_are_kept(tmp_path):
    job = Job(BUSY_DISK, tmp_path)
    job.run()
    mine = ["notes.txt", "snapshot_best.h5", "snapshot_1.h5", "torque_0.csv.bak", "torque_all.csv", "summary.png"]
    for name in mine:
        (job.directory / name).write_text("mine")
    before = job.files()
    assert "--overwrite" in job.run(status=2).process.stderr
    job.run("--overwrite", settings={"scheme.cfl": -1}, status=2)
    assert not differences(before, job.files())
    job.run("--overwrite", settings={"time.end": 0.5, "planets": [], "frame": {}})
    assert set(job.files()) == {*mine, "parameters.yaml", "history.csv", "snapshot_00000.h5", "snapshot_00001.h5",
                                "snapshots.xdmf", "snapshots_mesh.h5"}


def test_the_index_describes_the_snapshots_as_they_are(tmp_path):
    job = Job(DISK, tmp_path)
    job.run(settings={"time.end": 1})
    (job.directory / "snapshot_00001.h5").unlink()
    job.run("--resume", settings={"output.precision": "single"})
    grids = ElementTree.parse(job.directory / "snapshots.xdmf").findall("Domain/Grid/Grid")
    found = [(float(grid.find("Time").get("Value")),
              {item.get("Precision") for item in grid.findall("Attribute/DataItem")}) for grid in grids]
    assert found == [(0, {"8"}), (1, {"8"}), (1.5, {"4"}), (2, {"4"})]
    assert [grid.get("Name") for grid in grids] == [f"snapshot_0000{n}.h5" for n in (0, 2, 3, 4)]


@pytest.mark.parametrize("case", [
    DISK.but({"grid.z": {"min": -0.1, "max": 0.1, "cells": 3}}),
    DISK.but({"grid.geometry": "spherical", "grid.theta": {"min": 1.47, "max": 1.67, "cells": 3}}),
    Case("sedov", {"grid": {name: {"min": 0, "max": 1, "cells": 9} for name in "xyz"}})])
def test_the_cells_of_the_index_are_right_handed_and_hold_the_logged_mass(rapid, case):
    run = rapid(case, {"time.end": 0})
    density = run.snapshot().density
    topology = ElementTree.parse(run.directory / "snapshots.xdmf").find("Domain/Grid/Grid/Topology")
    with h5py.File(run.directory / "snapshots_mesh.h5") as mesh:
        corners = mesh["corners"][...].astype(float)
        if topology.get("TopologyType") == "Hexahedron":
            cells = corners.reshape(-1, 3)[mesh["cells"][...].reshape(*density.shape, 8)]
        else:  # in the order in which VTK takes them from a structured grid
            cells = np.stack([np.roll(corners, (-k, -i, -j), (0, 1, 2))[:-1, :-1, :-1]
                              for k in (0, 1) for j, i in ((0, 0), (1, 0), (1, 1), (0, 1))], axis=-2)
    sides = np.array([[-1, 1, 1, -1] * 2, [-1, -1, 1, 1] * 2, [-1] * 4 + [1] * 4]) / 4
    chord = np.sinc(2 / 41) if "phi" in run.snapshot().axes else 1  # the cells' edges are straight
    mass = (density * np.linalg.det(sides @ cells)).sum()
    assert mass == pytest.approx(chord * run.log("history")["mass"][0], rel=2e-3)


def assert_whole(directory):
    assert not list(directory.glob("*.partial"))
    for path in directory.glob("*.h5"):
        h5py.File(path, "r").close()
    for path in directory.glob("*.csv"):
        text = path.read_text()
        assert not text or (text.endswith("\n") and len({line.count(",") for line in text.splitlines()}) == 1)


@pytest.mark.parametrize("limit, name", [(100, "parameters.yaml"), (30_000, "snapshot_00000.h5"),
                                         (60_000, ".csv")])
def test_a_file_that_cannot_grow_gives_status_4_and_the_run_can_be_resumed(tmp_path, limit, name):
    case = DISK.but({"time.end": 60, "output.snapshot_every": 30, "output.log_every": 0})
    whole, job = Job(case, tmp_path / "whole"), Job(case, tmp_path / "limited")
    run = job.run(status=4, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert name in run.process.stderr and "too large" in run.process.stderr
    assert_whole(job.directory)
    job.run("--resume")
    whole.run()
    assert not differences(whole.files(), job.files())


def works(*words):
    try:
        return subprocess.run(words, capture_output=True, check=False).returncode == 0
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("kilobytes", [48, 100, 140, 200, 250])
@pytest.mark.parametrize("compression", [0, 1])
def test_a_full_disk_gives_status_4_and_earlier_files_stay_whole(tmp_path, kilobytes, compression):
    job = Job(DISK.but({"output.compression": compression}), tmp_path)
    job.directory.mkdir()
    if not works("unshare", "-rm", "mount", "-t", "tmpfs", "none", job.directory):
        pytest.skip("no small file system can be mounted here")
    script = f'mount -t tmpfs -o size={kilobytes}k none out && "$@"; status=$?; cp -r out kept; exit $status'
    run = job.run(status=4, launcher=["unshare", "-rm", "sh", "-c", script, "sh"])
    assert "No space left" in run.process.stderr
    assert_whole(tmp_path / "kept")


def test_a_read_only_directory_gives_status_4(tmp_path):
    without_privilege = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if not works(*without_privilege, "true"):
        pytest.skip("root cannot give up its right to write anywhere")
    job = Job(DISK, tmp_path)
    job.run(settings={"time.end": 1})
    before = job.files()
    job.directory.chmod(0o555)
    for flag in ("--resume", "--overwrite"):
        assert "Permission denied" in job.run(flag, status=4, launcher=without_privilege).process.stderr
    job.directory.chmod(0o755)
    assert not differences(before, job.files())


def test_a_file_in_the_place_of_the_directory_gives_status_4(rapid, tmp_path):
    (tmp_path / "taken").write_text("mine")
    assert "taken" in rapid(DISK, output=tmp_path / "taken", status=4).process.stderr
