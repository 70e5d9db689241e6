#!/bin/sh
# One shard of a tally, as a task of a Slurm job array. A finished shard is skipped, so the same
# command resumes a broken sweep.
#
#   sbatch --array=0-99 tally-array.sh 100 results 24 --by crossings
#   fpfi merge results/*.json
#
# Slurm's indices end at MaxArraySize, 1001 by default. For more shards, submit several arrays, each
# with the number of its first shard:
#
#   sbatch --array=0-999 --export=ALL,FIRST_SHARD=1000 tally-array.sh 5000 results 26 --by genus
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
task=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array}
case ${FIRST_SHARD:=0} in
    *[!0-9]* | 0?*)
        echo "FIRST_SHARD is $FIRST_SHARD, and must be a number without leading zeros" >&2
        exit 2
        ;;
esac
index=$((FIRST_SHARD + task))
result=$folder/shard-$index-of-$shards.json

# fpfi makes the file appear whole or not at all.
if [ -s "$result" ]; then
    echo "shard $index/$shards is already done"
    exit 0
fi
mkdir -p "$folder"
exec "${FPFI:-fpfi}" tally "$@" --shard "$index/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --to json -o "$result"
