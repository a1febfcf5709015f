#!/bin/bash
# A sweep over the planet's mass as a job array, with a directory for each mass:
#   sbatch slurm_sweep.sh FILE [OPTION]...
#SBATCH --job-name=rapid-sweep
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

masses=(3e-5 1e-4 3e-4 1e-3)
mass=${masses[SLURM_ARRAY_TASK_ID]:?--array goes beyond the list of masses}

rapid run "$@" --set "planets.0.mass=$mass" --output "sweep/mass_$mass" \
  --resume --threads "$SLURM_CPUS_PER_TASK" --wall-time "${WALL_TIME:-23:50:00}"
status=$?
if [ "$status" -eq 75 ]; then
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit "$status"
