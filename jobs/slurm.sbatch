#!/usr/bin/env bash
# Runs a study to its end, over as many Slurm jobs as that takes.
#   sbatch -A ACCOUNT -p PARTITION [-n RANKS] [-t TIME] jobs/slurm.sbatch STUDY [-o FILE]
# In a job array, %a in an argument stands for the task's number, as in --array=1-8 part-%a.cfg.
# QKEP names the program (default: build/qkep here, or qkep on the PATH), and QKEP_LAUNCHER the
# launcher (default mpirun; "srun --mpi=pmix" also works). Load your modules before submitting.
#SBATCH --job-name=qkep
#SBATCH --ntasks=2
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=qkep-%j.log
set -euo pipefail
(($# > 0)) || { echo "usage: sbatch -A ACCOUNT -p PARTITION slurm.sbatch STUDY [-o FILE]" >&2; exit 2; }
[[ ${QKEP:-} || ! -x build/qkep ]] || QKEP=build/qkep
read -ra launcher <<<"${QKEP_LAUNCHER:-mpirun}"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

job=$SLURM_JOB_ID
if [[ ${SLURM_ARRAY_TASK_ID:-} ]]; then
  # One task's SLURM_JOB_ID is the array's own, which to squeue and scontrol means every task.
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
fi

# qkep keeps the time itself, as Slurm's warning signal reaches the ranks of some launchers only.
# It stops two minutes early or, in a short job, with a quarter of the time left.
for pause in 0 5 20 60; do # a busy controller may not answer at once
  sleep "$pause"
  left=$(squeue --noheader --jobs="$job" --format=%L) && break
done
limit=()
if [[ ${left%%$'\n'*} =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  limit=(--max-time "$((seconds - (seconds < 480 ? seconds / 4 : 120)))s")
elif [[ $left != UNLIMITED ]]; then
  echo "squeue gave no time limit: if Slurm ends this job, submit it again" >&2
fi

status=0
"${launcher[@]}" "${QKEP:-qkep}" run "$@" --resume ${limit[@]+"${limit[@]}"} || status=$?
if ((status == 75)); then
  echo "Not finished: requeueing job $job"
  scontrol requeue "$job"
fi
exit "$status"
