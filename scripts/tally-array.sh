#!/bin/sh
# One shard of a tally, as a task of a Slurm job array. A finished shard is skipped, so the same
# command resumes a broken sweep.
#
#   sbatch --array=0-99 tally-array.sh 100 results 24 --by crossings
#   fpfi merge results/*.json
#
# The arguments are the number of shards, a folder for this job alone, and those of `fpfi tally`.
#SBATCH --job-name=fpfi-tally
set -eu

if [ $# -lt 3 ]; then
    echo "usage: sbatch --array=0-(N-1) $0 N FOLDER SET --by STAT..." >&2
    exit 2
fi
shards=$1
folder=$2
shift 2
index=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array}
result=$folder/shard-$index-of-$shards.json

# fpfi makes the file appear whole or not at all.
if [ -s "$result" ]; then
    echo "shard $index/$shards is already done"
    exit 0
fi
mkdir -p "$folder"
exec "${FPFI:-fpfi}" tally "$@" --shard "$index/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --to json -o "$result"
