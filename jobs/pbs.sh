#!/usr/bin/env bash
# Runs a study to its end, over as many PBS jobs as that takes. Not yet tried on a real PBS.
#   qsub -A ACCOUNT -q QUEUE -v STUDY=survey.cfg[,OUTPUT=FILE] jobs/pbs.sh
# QKEP names the program (default: build/qkep here, or qkep on the PATH). Load your modules before
# submitting. Set the cores and the time in the lines below, as each job submits this file again.
#PBS -N qkep
#PBS -l select=1:ncpus=2:mpiprocs=2
#PBS -l walltime=04:00:00
#PBS -j oe
#PBS -V
set -euo pipefail
max_time=03:55:00 # a little under the walltime above
script=$(realpath "$0")
cd "$PBS_O_WORKDIR"
[[ ${QKEP:-} || ! -x build/qkep ]] || QKEP=build/qkep

status=0
mpirun "${QKEP:-qkep}" run "${STUDY:?give the study with -v STUDY=FILE}" ${OUTPUT:+-o "$OUTPUT"} \
  --resume --max-time "$max_time" || status=$?
if ((status == 75)); then
  account=$(qstat -f "$PBS_JOBID" | sed -n 's/^ *Account_Name = //p')
  echo "Not finished: submitting the next job"
  exec qsub ${account:+-A "$account"} -q "$PBS_O_QUEUE" -W "depend=afterany:$PBS_JOBID" "$script"
fi
exit "$status"
