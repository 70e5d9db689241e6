#!/bin/bash
# Runs tally-array.sh on a private one-node Slurm: kills a task, sees `merge` name its shard,
# resubmits, and compares with one process. Needs root, and Debian's slurmctld, slurmd, slurm-client,
# munge and iproute2. Everything stays on loopback in its own network namespace.
#
#   cargo build --release && sudo scripts/test-slurm.sh
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
export FPFI=${FPFI:-$root/target/release/fpfi}
if [ "${1:-}" != inside ]; then
    exec unshare --net --uts "$0" inside
fi

ip link set lo up
# Name look-ups fail unless some address other than 127.0.0.1 is configured.
ip addr add 127.0.0.2/8 dev lo
hostname localhost
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=fpfi
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
END

wait_until() {
    for _ in $(seq 1200); do
        if eval "$1"; then return; fi
        sleep 0.1
    done
    echo "timed out waiting until $1" >&2
    tail ./*.log >&2
    exit 1
}

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file=munge.key --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" 2>munged.log &
wait_until '[ -S munge.socket ]'
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
wait_until 'sinfo -h -o %t 2>/dev/null | grep -qx idle'

job=(22 --by crossings)
submit() { sbatch --parsable --array=0-5 "$root/scripts/tally-array.sh" 6 results "${job[@]}"; }

first=$(submit)
wait_until "pgrep -f 'tally.*--shard 2/6' >/dev/null"
scancel "${first}_2"
wait_until '! squeue -h | grep -q .'
if "$FPFI" merge results/*.json 2>refusal; then
    echo "merge accepted a gap" >&2
    exit 1
fi
grep -x 'error: shards are missing: 2/6' refusal

second=$(submit)
wait_until '! squeue -h | grep -q .'
[ "$(cat slurm-"$second"_*.out | grep -c 'already done')" = 5 ]
diff <("$FPFI" merge results/*.json) <("$FPFI" tally "${job[@]}")
echo "passed"
