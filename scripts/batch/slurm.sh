#!/bin/bash
# One run on one node, which puts itself back in the queue until it is finished:
#   sbatch slurm.sh FILE [OPTION]...
#SBATCH --job-name=rapid
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

rapid run "$@" --resume --threads "$SLURM_CPUS_PER_TASK" --wall-time "${WALL_TIME:-23:50:00}"
status=$?
if [ "$status" -eq 75 ]; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
