#!/usr/bin/env bash
# Builds qkep if need be, and runs a study on this machine's cores.
#   jobs/local.sh                       the quick start, replacing quickstart.h5
#   jobs/local.sh STUDY [RUN OPTION...]
# RANKS sets the number of ranks.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
"$root/jobs/setup.sh" run

if (($# == 0)); then
  set -- "$root/configs/quickstart.cfg" --overwrite
  RANKS=${RANKS:-2}
fi
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
# Open MPI 4, then 5: nproc counts hardware threads, and mpirun only cores.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
exec mpirun -n "${RANKS:-$(nproc)}" "$root/build/qkep" run "$@"
