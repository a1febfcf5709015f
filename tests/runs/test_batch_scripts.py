"""The job scripts, under stand-ins for the queue's own commands."""

import os
import signal
import subprocess

import pytest

from harness import ROOT, Case, Run, binary, shell_script
from jobs import DISK, Job

DIRECTORIES = {"slurm.sh": "output/disk", "slurm_mpi.sh": "output/disk", "slurm_sweep.sh": "sweep/mass_3e-4",
               "pbs.sh": "output/disk"}
# As PBS lists a job, with its long lines folded.
QSTAT = """Job Id: 17.server
    Job_Name = rapid
    queue = long_exec
    Account_Name = disk group
    Resource_List.mem = 8gb
    Resource_List.ncpus = 4
    Resource_List.nodect = 1
    Resource_List.place = free
    Resource_List.qos = high
    Resource_List.select = 1:ncpus=4:omp
\tthreads=4:mem=8gb
    Resource_List.walltime = 02:00:00
    Submit_arguments = -q long -A disk group -l select=1:ncpus=4:ompthreads=4:mem=8gb -l walltime=2:00:00,q
\tos=high -v FILE=disk.yaml pbs.sh
    project = _pbs_project_default"""
STAND_INS = {"scontrol": 'printf "%s\\n" "$@" >> queue', "qsub": 'printf "%s\\n" "$@" >> queue',
             "srun": 'shift; exec "$@"', "squeue": 'echo "${STATE:-RUNNING}"', "qstat": f"echo '{QSTAT}'"}


class Queue(Job):
    def __init__(self, case, home, script):
        super().__init__(case, home)
        self.script, self.directory = ROOT / "scripts" / "batch" / script, home / DIRECTORIES[script]
        for name, body in STAND_INS.items():
            shell_script(home / name, body)
        shell_script(home / "rapid", f'echo $$ > pid; exec "{binary()}" "$@"')
        (home / "my disk.yaml").write_text(case.text())

    def start(self, **more):
        environment = dict(os.environ, PATH=f"{self.home}:{os.environ['PATH']}", SLURM_CPUS_PER_TASK="1",
                           SLURM_JOB_ID="17", SLURM_ARRAY_JOB_ID="15", SLURM_ARRAY_TASK_ID="2", PBS_JOBID="17.server",
                           PBS_O_WORKDIR=str(self.home), PBS_O_QUEUE="long", FILE="my disk.yaml",
                           OMP_NUM_THREADS="1", **more)
        return subprocess.Popen([self.script, "my disk.yaml"], cwd=self.home, env=environment, text=True,
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, start_new_session=True,
                                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))

    def requests(self):
        path = self.home / "queue"
        return path.read_text().splitlines() if path.exists() else []

    def interrupt(self, send, **more):
        """Like a queue, kills all that is left of the job as soon as its script has ended."""
        with self.start(**more) as process:
            try:
                self.wait_for(process, "snapshot_00000.h5")
                send(process.pid)
                assert process.wait(60) == 75
            finally:
                subprocess.run(["bash", "-c", f"kill -KILL -- -{process.pid}"], capture_output=True, check=False)
        assert (self.directory / "checkpoint.h5").exists()


@pytest.fixture
def endless(tmp_path, script):
    return Queue(Case(DISK.text().replace("end: 2", "end: 1e6").replace("every: 0.5", "every: 1e3")), tmp_path, script)


@pytest.mark.parametrize("script, request_made", [
    ("slurm.sh", ["requeue", "17"]), ("slurm_mpi.sh", ["requeue", "17"]), ("slurm_sweep.sh", ["requeue", "15_2"]),
    ("pbs.sh", ["-V", "-q", "long", "-A", "disk group", "-l", "place=free", "-l", "qos=high",
                "-l", "select=1:ncpus=4:ompthreads=4:mem=8gb", "-l", "walltime=02:00:00",
                str(ROOT / "scripts" / "batch" / "pbs.sh")])])
def test_a_job_comes_back_until_the_run_is_finished(tmp_path, script, request_made):
    queue = Queue(DISK, tmp_path, script)
    queue.run(WALL_TIME="0.000001s", status=75)
    queue.run()
    assert queue.requests() == request_made
    assert Run(queue.directory).snapshot().time == 2


@pytest.mark.parametrize("script", DIRECTORIES)
def test_a_job_that_fails_does_not_come_back(tmp_path, script):
    queue = Queue(DISK, tmp_path, script)
    queue.run(WALL_TIME="soon", status=2)
    assert not queue.requests()


@pytest.mark.parametrize("script", DIRECTORIES)
@pytest.mark.parametrize("send, number, comes_back", [
    (os.killpg, signal.SIGTERM, False), (os.kill, signal.SIGTERM, False), (os.killpg, signal.SIGHUP, False),
    (os.kill, signal.SIGUSR1, True), (os.killpg, signal.SIGUSR2, True)])
def test_a_signal_leaves_a_checkpoint_and_a_cancelled_job_stays_away(endless, send, number, comes_back):
    endless.interrupt(lambda script: send(script, number))
    assert bool(endless.requests()) == comes_back


@pytest.mark.parametrize("script", ["slurm.sh", "slurm_mpi.sh", "slurm_sweep.sh"])
def test_a_cancellation_that_reaches_the_run_first_is_seen(endless):
    endless.interrupt(lambda _: os.kill(int((endless.home / "pid").read_text()), signal.SIGTERM), STATE="COMPLETING")
    assert not endless.requests()


@pytest.mark.skipif(not hasattr(os, "SCHED_IDLE"), reason="needs Linux's scheduler")
@pytest.mark.parametrize("script", DIRECTORIES)
def test_the_status_of_a_run_that_ends_with_the_signal_is_kept(endless):
    """The run must end before its script wakes to the signal, so they share a core, on which the script yields."""
    endless.directory.mkdir(parents=True)
    pid = endless.directory / "pid"
    shell_script(endless.home / "rapid",
                 f'trap "exit 75" USR1 USR2; sleep 0.05; echo $$ > "{pid}"; while :; do :; done')
    core = {min(os.sched_getaffinity(0))}
    for _ in range(10):
        with endless.start() as process:
            endless.wait_for(process, pid.name)
            assert process.poll() is None
            try:
                for one in (process.pid, int(pid.read_text())):
                    os.sched_setaffinity(one, core)
                os.sched_setscheduler(process.pid, os.SCHED_IDLE, os.sched_param(0))
            except OSError as error:
                pytest.skip(f"this system refuses to schedule the job so: {error}")
            finally:
                os.killpg(process.pid, signal.SIGUSR2)
            assert process.wait(60) == 75
        pid.unlink()
