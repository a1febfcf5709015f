#!/bin/bash
# One run on several nodes, with a rank on each socket and a thread on each core:
#   sbatch slurm_mpi.sh FILE [OPTION]...
# Where srun is not set up for your MPI, add --mpi=pmix to it, or use mpirun.
# Cancel it with `scancel --batch --signal=TERM JOB`: a plain scancel may make srun kill the ranks at once.
#SBATCH --job-name=rapid-mpi
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=32
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

export OMP_PLACES=cores OMP_PROC_BIND=close

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  rapid run "$@" --resume --threads "$SLURM_CPUS_PER_TASK" --wall-time "${WALL_TIME:-23:45:00}" &

# The queue kills what is left of a job once this script ends, so pass signals on and wait for the checkpoint.
run=$! ended=
trap 'ended=yes; kill -USR1 "$run" 2>/dev/null' TERM INT HUP
trap 'kill -USR1 "$run" 2>/dev/null' USR1 USR2 XCPU
while kill -0 "$run" 2>/dev/null; do sleep 0.5; done # a `wait` that a signal breaks can lose the status
wait "$run"
status=$?

# A cancelled job stays cancelled, and Slurm itself decides what becomes of a pre-empted one.
if [ "$status" -eq 75 ]; then
  state=$(squeue --noheader --format=%T --jobs "$SLURM_JOB_ID" 2>/dev/null)
  if [ -z "$ended" ] && [ "${state:-RUNNING}" = RUNNING ]; then
    scontrol requeue "$SLURM_JOB_ID"
  fi
fi
exit "$status"
