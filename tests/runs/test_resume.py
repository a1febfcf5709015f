"""A run that is stopped and resumed is the run that was never stopped."""

import signal

import h5py
import numpy as np
import pytest

from jobs import BUSY_DISK, CASES, DISK, ENDLESS, ONE_STEP, Job, differences, kill_and_resume


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    job = Job(DISK, tmp_path_factory.mktemp("unbroken"))
    job.run()
    return job


@pytest.fixture
def stopped(tmp_path):
    """DISK with a checkpoint at t = 1, and a newer one a double sweep later."""
    job = Job(DISK, tmp_path)
    job.run(settings={"time.end": 1})
    job.run(*ONE_STEP, status=75)
    return job


@pytest.mark.parametrize("name", CASES)
def test_resumed_and_extended_equals_unbroken(name, tmp_path):
    whole, parts = Job(CASES[name], tmp_path / "whole"), Job(CASES[name], tmp_path / "parts")
    half = {"time.end": whole.run().parameters["time"]["end"] / 2}
    parts.run(*ONE_STEP, settings=half, status=75)
    parts.run("--resume", settings=half, threads=2)
    parts.run(*ONE_STEP, status=75, threads=3)
    parts.run("--resume")
    assert not differences(whole.results(), parts.results())


@pytest.mark.parametrize("name", ["disk", "busy_disk", "bands", "disk_3d", "without_phi", "kelvin_helmholtz"])
def test_every_byte_is_the_same_for_any_thread_count(name, tmp_path):
    jobs = {threads: Job(CASES[name], tmp_path / str(threads)) for threads in (1, 2, 3, 7, 40)}
    for threads, job in jobs.items():
        job.run(threads=threads)
        assert not differences(jobs[1].files(), job.files())


@pytest.mark.parametrize("name, settings", [
    ("spherical", {"output.profiles_every": 0.2, "output.disk_log": True, "sources.density": "-0.1 * density",
                   "grid.r.cells": 12, "gas.floors.density": 0.3}),
    ("bands", {"grid.z": {"min": 0, "max": 0.05, "cells": 7}, "time.end": 0.1, "gas.viscosity.alpha": 0.1,
               "boundaries.z": {"inner": "reflecting", "outer": "outflow"}})])
def test_threads_that_share_annuli_give_the_same_bytes(name, settings, tmp_path):
    jobs = {threads: Job(CASES[name].but(settings), tmp_path / str(threads)) for threads in (1, 5, 29)}
    for threads, job in jobs.items():
        assert f"{threads} thread" in job.run(threads=threads).process.stdout
        assert not differences(jobs[1].files(), job.files())


def test_kills_lose_and_double_nothing(tmp_path):
    case = BUSY_DISK.but({"time.end": 5, "output.snapshot_every": 0.2, "output.log_every": 0})
    hits, _, different = kill_and_resume(case, tmp_path, kills=6, seed=1)
    assert hits and not different


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2,
                                    signal.SIGXCPU])
def test_a_signal_stops_the_run_with_a_checkpoint(number, tmp_path):
    job = Job(ENDLESS, tmp_path)
    process = job.start(preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    job.wait_for(process, "snapshot_00000.h5")
    process.send_signal(number)
    assert number.name in job.finish(process, status=75).process.stderr
    assert "from" in job.run(*ONE_STEP, status=75).process.stdout


def test_under_nohup_a_hangup_is_ignored(tmp_path):
    job = Job(ENDLESS, tmp_path)
    process = job.start(launcher=["nohup"])
    job.wait_for(process, "snapshot_00000.h5")
    process.send_signal(signal.SIGHUP)
    process.send_signal(signal.SIGUSR1)  # of two signals, the message would name the hangup
    assert "SIGUSR1" in job.finish(process, status=75).process.stderr


def test_checkpoints_are_written_by_the_clock_and_a_killed_job_leaves_no_lock(tmp_path):
    job = Job(ENDLESS.but({"output.checkpoint_every": 0.01}), tmp_path)
    with job.start() as process:
        try:
            job.wait_for(process, "checkpoint_previous.h5")
            for flag in ("--resume", "--overwrite"):
                assert "another rapid job" in job.run(flag, status=4).process.stderr
            assert job.run(status=2).snapshot(0).time == 0  # read during the run
        finally:
            process.kill()
    assert "from" in job.run(*ONE_STEP, status=75).process.stdout


def test_resuming_a_finished_run_changes_nothing(unbroken):
    before = unbroken.files()
    assert "Already finished" in unbroken.run("--resume").process.stdout
    assert not differences(before, unbroken.files())


@pytest.mark.parametrize("every, later", [(0.25, [1.25, 1.5, 1.75, 2]), (0.8, [1.6, 2])])
def test_a_changed_cadence_is_honoured(stopped, every, later):
    before = stopped.files()
    run = stopped.run("--resume", settings={"output.snapshot_every": every, "output.log_every": every})
    assert [snapshot.time for snapshot in run.snapshots()] == [0, 0.5, 1, *later]
    assert all(stopped.files()[name] == data for name, data in before.items() if name.endswith(".h5"))
    times = run.log("torque_0")["time"]
    assert np.all(np.diff(times) > 0) and list(times[times > 1.2]) == later


@pytest.mark.parametrize("key, value", [
    ("grid.r.cells", 36), ("gas.eos", "adiabatic"), ("scheme.precision", "single"), ("star.mass", 2),
    ("scheme.angular_variable", "inertial_velocity"), ("disk.aspect_ratio", 0.1), ("planets.0.radius", 1.2),
    ("gas.tracers.0.name", "dye"), ("planets", []), ("frame.origin", "barycenter"), ("time.end", 0.5)])
def test_a_change_that_cannot_be_is_refused_by_name(stopped, key, value):
    before = stopped.files()
    assert key in stopped.run("--resume", "--allow-changes", settings={key: value}, status=2).process.stderr
    assert not differences(before, stopped.files())


def test_changed_physics_needs_asking_and_is_recorded(stopped, unbroken):
    changed = {"planets.0.mass": 0.003, "gas.viscosity.nu": 0.0002}
    errors = stopped.run("--resume", settings=changed, status=2).process.stderr
    assert "gas.viscosity.nu" in errors and "--allow-changes" in errors
    stopped.run(*ONE_STEP, "--allow-changes", settings=changed, status=75)
    run = stopped.run("--resume", settings=changed)
    record = (run.directory / "changes.txt").read_text()
    assert len(record.splitlines()) == 2 and "planets.0.mass was 0.001 and is now 0.003" in record
    assert run.snapshot().attributes["changes"] == record
    assert run.log("orbit_0")["mass"][-1] == 0.003
    assert run.snapshot().attributes["frame_rate"] == pytest.approx(np.sqrt(1.003), rel=1e-9)


def flip(path, offset):
    data = bytearray(path.read_bytes())
    data[offset] ^= 0x80
    path.write_bytes(data)


def offset_of(path, dataset):
    with h5py.File(path, "r") as file:
        return file[dataset].id.get_offset()


DAMAGE = {
    "field": lambda path: flip(path, offset_of(path, "fields") + 9007),
    "ledger": lambda path: flip(path, offset_of(path, "accounts") + 30),
    "parameters": lambda path: flip(path, path.read_bytes().index(b"aspect_ratio")),
    "clock": lambda path: flip(path, path.read_bytes().index(b"time\0") + 30),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:-1000]),
    "empty": lambda path: path.write_bytes(b""),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_checkpoint_gives_way_to_the_one_before(stopped, unbroken, damage):
    DAMAGE[damage](stopped.directory / "checkpoint.h5")
    damaged = (stopped.directory / "checkpoint.h5").read_bytes()
    assert "checkpoint_previous.h5" in stopped.run("--resume").process.stderr
    assert stopped.set_aside() == {"checkpoint.h5": damaged}
    assert not differences(unbroken.results(), stopped.results())


def test_with_every_checkpoint_damaged_nothing_is_removed(stopped):
    before = stopped.files()
    for path in stopped.directory.glob("checkpoint*"):
        DAMAGE["field"](path)
    assert "checksum" in stopped.run("--resume", status=4).process.stderr
    assert not differences(before, stopped.files())


def test_half_a_log_row_is_dropped(stopped, unbroken):
    with open(stopped.directory / "history.csv", "a") as log:
        log.write("0.5")
    stopped.run("--resume")
    assert not differences(unbroken.results(), stopped.results())


def test_the_optional_logs_can_be_switched_on_and_off_at_a_resume(tmp_path):
    case = DISK.but({"boundaries.r.inner": "outflow"})
    logs = {"output.disk_log": True, "output.profiles_every": 0.5}
    whole, job = Job(case.but(logs), tmp_path / "whole").run(), Job(case, tmp_path / "late")
    job.run(settings={"time.end": 1})
    late = job.run("--resume", settings=logs)
    assert np.array_equal(late.snapshot().density, whole.snapshot().density)

    history, disk = late.log("history"), late.log("disk")
    since = history["mass_boundaries"][history["time"] > 1] - history["mass_boundaries"][history["time"] == 1]
    assert since[-1] != 0 and disk["mass_r_inner"] + disk["mass_r_outer"] == pytest.approx(since, rel=1e-9, abs=0)
    profiles = whole.log("profiles")
    for name, column in late.log("profiles").items():
        expected = profiles[name][profiles["time"] > 1]
        assert column == pytest.approx(expected, rel=0, abs=1e-8 * np.abs(expected).max()), name

    kept = (job.directory / "disk.csv").read_bytes()
    assert job.run("--resume", settings={"time.end": 2.5}).log("history")["time"][-1] == 2.5
    assert (job.directory / "disk.csv").read_bytes() == kept
