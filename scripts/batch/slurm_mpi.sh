#!/bin/bash
# One run on several nodes, with a rank on each socket and a thread on each core:
#   sbatch slurm_mpi.sh FILE [OPTION]...
# Where srun is not set up for your MPI, add --mpi=pmix to it, or use mpirun.
#SBATCH --job-name=rapid-mpi
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=32
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

export OMP_PLACES=cores OMP_PROC_BIND=close

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  rapid run "$@" --resume --threads "$SLURM_CPUS_PER_TASK" --wall-time "${WALL_TIME:-23:45:00}"
status=$?
if [ "$status" -eq 75 ]; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
