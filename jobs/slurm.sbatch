#!/usr/bin/env bash
# Runs a study to its end, over as many Slurm jobs as that takes.
#   sbatch -A ACCOUNT -p PARTITION [-n RANKS] [-t TIME] jobs/slurm.sbatch STUDY [-o FILE]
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

# qkep keeps the time itself, as Slurm's warning signal reaches the ranks of some launchers only.
# It stops two minutes early or, in a short job, with a quarter of the time left.
for pause in 0 5 20 60; do # a busy controller may not answer at once
  sleep "$pause"
  left=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%L) && break
done
limit=()
[[ $left ]] || echo "squeue gave no time limit: if Slurm ends this job, submit it again" >&2
if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  limit=(--max-time "$((seconds - (seconds < 480 ? seconds / 4 : 120)))s")
fi

status=0
"${launcher[@]}" "${QKEP:-qkep}" run "$@" --resume ${limit[@]+"${limit[@]}"} || status=$?
if ((status == 75)); then
  echo "Not finished: requeueing job $SLURM_JOB_ID"
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
