#!/bin/bash
# One run on one node under PBS Professional or OpenPBS, which submits itself again until it is finished:
#   qsub -v FILE=disk.yaml pbs.sh
#PBS -N rapid
#PBS -l select=1:ncpus=16:ompthreads=16
#PBS -l walltime=24:00:00
#PBS -j oe

# One attribute of this job. qstat folds a long line with a newline and a tab.
attribute() { sed -n "s/^ *$1 = //p" <<<"${job//$'\n\t'/}"; }

# Submits this script with the queue, account and resources that this job was given.
submit_again() {
  local job queue account project name options=()
  job=$(qstat -f "$PBS_JOBID") || echo "pbs.sh: qstat failed, so the next job gets this script's resources" >&2
  queue=${PBS_O_QUEUE:-$(attribute queue)} account=$(attribute Account_Name) project=$(attribute project)
  account=${account:-$PBS_ACCOUNT}
  [ -z "$queue" ] || options+=(-q "$queue")
  [ -z "$account" ] || options+=(-A "$account")
  [ "${project:-_pbs_project_default}" = _pbs_project_default ] || options+=(-P "$project")
  # The list also holds what the server added or summed up from `select`, which qsub would refuse.
  while read -r name; do
    if [[ $name =~ ^(select|place|walltime)$ || " $(attribute Submit_arguments)" =~ (\ |,|\ -l)$name= ]]; then
      options+=(-l "$name=$(attribute "Resource_List.$name")")
    fi
  done < <(sed -n 's/^ *Resource_List\.\([^ ]*\) = .*/\1/p' <<<"$job")
  qsub -V "${options[@]}" "$0"
}

cd "$PBS_O_WORKDIR" || exit
: "${FILE:?name the parameter file with qsub -v FILE=...}"
rapid run "$FILE" --resume --wall-time "${WALL_TIME:-23:50:00}" &

# The queue kills what is left of a job once this script ends, so pass signals on and wait for the checkpoint.
run=$! ended=
trap 'ended=yes; kill -USR1 "$run" 2>/dev/null' TERM INT HUP
trap 'kill -USR1 "$run" 2>/dev/null' USR1 USR2 XCPU
while kill -0 "$run" 2>/dev/null; do sleep 0.5; done # a `wait` that a signal breaks can lose the status
wait "$run"
status=$?

# A job that qdel ended stays ended.
if [ "$status" -eq 75 ] && [ -z "$ended" ]; then
  submit_again
fi
exit "$status"
