#!/bin/bash
# One run on one node, which puts itself back in the queue until it is finished:
#   sbatch slurm.sh FILE [OPTION]...
#SBATCH --job-name=rapid
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

rapid run "$@" --resume --threads "$SLURM_CPUS_PER_TASK" --wall-time "${WALL_TIME:-23:50:00}" &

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
