"""Self-gravity and radiation keep their bits on any threads and ranks, and across a restart."""

import pytest

from heavy import BUSY
from jobs import ONE_STEP, Job, differences
from test_mpi import mpirun, needs_mpi, open_mpi_on_a_small_machine  # noqa: F401

CASES = {
    "busy": BUSY,
    "single": BUSY.but({"scheme": {"precision": "single", "local_time_steps": False}, "grid.phi.cells": 12,
                        "grid.r.spacing": "uniform", "time.end": 1,
                        "gas.radiation.opacity": {"table": [[1, 1e-3], [150, 4], [1e5, 1]]}}),
}


@pytest.mark.parametrize("name", CASES)
def test_a_run_resumed_on_other_threads_has_the_bits_of_an_unbroken_one(tmp_path, name):
    whole, parts = Job(CASES[name], tmp_path / "whole"), Job(CASES[name], tmp_path / "parts")
    whole.run()
    parts.run(*ONE_STEP, threads=2, status=75)
    parts.run(*ONE_STEP, threads=3, status=75)
    parts.run("--resume", threads=2)
    assert not differences(whole.files(), parts.files())


@needs_mpi
@pytest.mark.parametrize("name, ranks", [("busy", 3), ("single", 4)])
def test_a_run_that_changes_its_ranks_has_the_bits_of_one(tmp_path, name, ranks):
    whole, parts = Job(CASES[name], tmp_path / "whole"), Job(CASES[name], tmp_path / "parts")
    whole.run()
    parts.run(*ONE_STEP, launcher=mpirun(2), threads=2, status=75)
    parts.run("--resume", launcher=mpirun(ranks))
    assert not differences(whole.files(), parts.files())


def test_a_snapshot_with_a_potential_and_an_opacity_starts_a_finer_run(rapid):
    coarse = rapid(BUSY, {"time.end": 0.5})
    fine = rapid(BUSY, {"time.end": 0.5, "start.snapshot": coarse.snapshot_files()[-1], "grid.r.cells": 70,
                        "grid.phi.cells": 82}).snapshot()
    means = fine.potential.reshape(35, 2, 41, 2).mean(axis=(1, 3))
    assert means == pytest.approx(coarse.snapshot().potential, rel=0.02)
