"""The job scripts, under stand-ins for the queue's own commands."""

import os
import subprocess

import pytest

from harness import ROOT, Run, binary, shell_script
from jobs import DISK

STAND_INS = {"scontrol": 'echo "$@" >> queue', "qsub": 'echo "$@" >> queue', "srun": 'shift; exec "$@"'}


@pytest.mark.parametrize("script, directory, requeued", [
    ("slurm.sh", "output/disk", "requeue 17"), ("slurm_mpi.sh", "output/disk", "requeue 17"),
    ("slurm_sweep.sh", "sweep/mass_3e-4", "requeue 15_2"), ("pbs.sh", "output/disk", "pbs.sh")])
def test_a_job_comes_back_until_the_run_is_finished(tmp_path, script, directory, requeued):
    for name, body in STAND_INS.items():
        shell_script(tmp_path / name, body)
    (tmp_path / "rapid").symlink_to(binary())
    (tmp_path / "my disk.yaml").write_text(DISK.text())
    environment = dict(os.environ, PATH=f"{tmp_path}:{os.environ['PATH']}", SLURM_CPUS_PER_TASK="1",
                       SLURM_JOB_ID="17", SLURM_ARRAY_JOB_ID="15", SLURM_ARRAY_TASK_ID="2",
                       PBS_O_WORKDIR=str(tmp_path), FILE="my disk.yaml", OMP_NUM_THREADS="1")

    def submit(**more):
        return subprocess.run([ROOT / "scripts" / "batch" / script, "my disk.yaml"], cwd=tmp_path,
                              env={**environment, **more}, capture_output=True, check=False).returncode

    assert [submit(WALL_TIME="0.000001s"), submit()] == [75, 0]
    [line] = (tmp_path / "queue").read_text().splitlines()
    assert line.endswith(requeued)
    assert Run(tmp_path / directory).snapshot().time == 2
