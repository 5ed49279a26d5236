#!/bin/bash
# One point of a scaling study: compares the variants on the nodes of this job, and saves the JSON and the page.
#
#   for nodes in 1 2 4 8 16; do sbatch --nodes="$nodes" examples/slurm.sbatch kron:26; done    # strong scaling
#   for n in 0 1 2 3 4; do sbatch --nodes=$((1 << n)) examples/slurm.sbatch kron:$((24 + n)); done    # weak scaling
#   bin/bfs-rma report out/slurm/*.json --output scaling.html
#
# The arguments go to `bfs-rma compare`. Submit from the checkout, after `make build MPICC=mpicc` with the cluster's MPI
# loaded, or set BFS_RMA to the program. If srun cannot start that MPI, export SLURM_MPI_TYPE=pmix or pmi2.
#
# Start with a rank for each socket or NUMA domain, and its cores as that rank's threads.
#SBATCH --job-name=bfs-rma
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=00:30:00
set -euo pipefail

program=${BFS_RMA:-bin/bfs-rma}
name=out/slurm/$SLURM_JOB_NUM_NODES-nodes-$SLURM_JOB_ID
mkdir -p out/slurm

# Not every release of srun inherits --cpus-per-task. A job that fails leaves no .json for report to stumble on.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores --kill-on-bad-exit \
	"$program" compare --timeout 5m --json --report "$name.html" "$@" >"$name.partial"
mv "$name.partial" "$name.json"
