#!/usr/bin/env bash
# Runs jobs/slurm.sbatch as a job array on the Slurm that sbatch reaches, and checks that each task
# looks after itself. Run it in an empty folder that the nodes share; arguments go to sbatch.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
export QKEP=${QKEP:-$root/build/qkep}

# The last task has the array's own id. It alone needs more than its one minute.
study='parameters = { mass_ratio = 1; x = { min = 1e-4; max = 1e-3; count = %d; }; eccentricity = 0.9; };
output = { store = ["spectrum"]; lines = 1; };'
for task in 1 2 3; do
  echo "${study/\%d/$((task < 3 ? 100 : ${POINTS:-100000}))}" >"part-$task.cfg"
done
array=$(sbatch --parsable --array=1-3 --ntasks=1 --time=1 --output=task-%a.log "$@" \
  "$root/jobs/slurm.sbatch" part-%a.cfg)
array=${array%%;*}
while [[ $(squeue --noheader --jobs="$array") ]]; do
  sleep 2
  # A requeued job would wait for two minutes.
  if [[ $(squeue --noheader --jobs="${array}_3" --format=%r) == BeginTime ]]; then
    scontrol update job="${array}_3" StartTime=now || true
  fi
done

for task in 1 2 3; do
  "$QKEP" info "part-$task.h5" | grep 'points are done\.$'
done
grep "requeueing job ${array}_3$" task-3.log || { echo "task 3 was too quick: raise POINTS" >&2; exit 1; }
for task in 1 2; do
  (($(grep -c 'points are done' "task-$task.log") == 1)) || { echo "task $task ran again" >&2; exit 1; }
done
echo "Each task looked after itself."
