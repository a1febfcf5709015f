#!/bin/bash
# One run on one node under PBS Professional or OpenPBS, which submits itself again until it is finished:
#   qsub -v FILE=disk.yaml pbs.sh
#PBS -N rapid
#PBS -l select=1:ncpus=16:ompthreads=16
#PBS -l walltime=24:00:00
#PBS -j oe

cd "$PBS_O_WORKDIR" || exit
rapid run "${FILE:?name the parameter file with qsub -v FILE=...}" --resume --wall-time "${WALL_TIME:-23:50:00}"
status=$?
if [ "$status" -eq 75 ]; then
  qsub -V "$0"
fi
exit "$status"
