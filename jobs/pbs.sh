#!/usr/bin/env bash
# Runs a study to its end, over as many PBS jobs as that takes. Not yet tried on a real PBS.
#   qsub -A ACCOUNT -q QUEUE -v STUDY=survey.cfg[,OUTPUT=FILE] jobs/pbs.sh
# QKEP names the program (default: build/qkep here, or qkep on the PATH). Load your modules before
# submitting. Set the cores and the time in the lines below, as each job submits this file again.
# For a job array, give -J to qsub and not below; %a in STUDY or OUTPUT stands for the task's number.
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
: "${STUDY:?give the study with -v STUDY=FILE}"

wait_for_this=(-W "depend=afterany:${PBS_JOBID:-}")
task=${PBS_ARRAY_INDEX:-${PBS_ARRAYID:-}} # the second is Torque's name
if [[ $task ]]; then
  # A task goes on as a plain job, which inherits these names. PBS cannot make that job wait for one
  # task of an array, and need not, as qkep has let go of the file by then.
  export STUDY=${STUDY//%a/$task} OUTPUT=${OUTPUT:+${OUTPUT//%a/$task}}
  unset PBS_ARRAY_INDEX PBS_ARRAYID
  wait_for_this=()
fi

status=0
mpirun "${QKEP:-qkep}" run "$STUDY" ${OUTPUT:+-o "$OUTPUT"} \
  --resume --max-time "$max_time" || status=$?
if ((status == 75)); then
  account=$(qstat -f "$PBS_JOBID" | sed -n 's/^ *Account_Name = //p')
  echo "Not finished: submitting the next job"
  exec qsub ${account:+-A "$account"} -q "$PBS_O_QUEUE" ${wait_for_this[@]+"${wait_for_this[@]}"} "$script"
fi
exit "$status"
