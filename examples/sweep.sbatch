#!/bin/bash
# A sweep as a Slurm job array. Submit it, and then the merge, from one folder:
#
#   job=$(sbatch --parsable sweep.sbatch --graph snap:facebook --r 1.5:4:0.5 --trend 100:500:100 --goal 1000:2000:200 --out grid)
#   sbatch --dependency=afterok:$job --wrap 'solve sweep merge grid'
#
# If a task is cut short, submit both again: solved settings are kept. Where the
# compute nodes are offline, run 'solve graph snap:facebook' once beforehand.
#SBATCH --job-name=tapdip-sweep
#SBATCH --array=1-6
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=2:00:00
set -euo pipefail

# Slurm states a job's megabytes by the node or by the CPU. With neither, or with
# --mem=0, solve finds the limit itself.
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * SLURM_CPUS_PER_TASK))}
limit=
if ((megabytes > 0)); then
	limit=$((megabytes * 9 / 10))MB
fi

exec solve sweep "$@" \
	--shard "$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))/$SLURM_ARRAY_TASK_COUNT" \
	--threads "$SLURM_CPUS_PER_TASK" \
	${limit:+--max-memory "$limit"}
