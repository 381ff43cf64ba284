#!/usr/bin/env bash
# Runs a command beside a single-node Slurm. Usage: unshare --net with_slurm.sh SCRATCH_FOLDER COMMAND...
set -euo pipefail
D=$1
shift
export PATH="$D/bin:$PATH:/usr/sbin:/sbin" SLURM_CONF="$D/slurm.conf"

if [ "$(readlink /proc/self/ns/net)" = "$(readlink "/proc/$PPID/ns/net")" ]; then
    echo "This must run in a network namespace of its own." >&2
    exit 1
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # names resolve only if some address is not 127.0.0.1

mkdir -p "$D"/{bin,state,spool}
# The executor plugin takes SLURM_CONF out of the environment of its inner srun.
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" > "$D/bin/srun"
chmod +x "$D/bin/srun"
hash -r
cat > "$SLURM_CONF" <<CONF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$D/munge.sock
StateSaveLocation=$D/state
SlurmdSpoolDir=$D/spool
SlurmctldPidFile=$D/ctld.pid
SlurmdPidFile=$D/d.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$D/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=debug Nodes=ALL Default=YES State=UP
CONF

daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait' EXIT
wait_until() {
    for _ in $(seq 300); do "$@" && return; sleep 0.2; done
    tail "$D"/*.log >&2
    exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

mungekey --create --keyfile "$D/key"
munged --foreground --key-file "$D/key" --socket "$D/munge.sock" --pid-file "$D/munge.pid" \
    --seed-file "$D/munge.seed" > "$D/munged.log" 2>&1 &
daemons+=($!)
wait_until test -S "$D/munge.sock"
slurmctld -D > "$D/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost > "$D/slurmd.log" 2>&1 &
daemons+=($!)
wait_until node_is_idle

timeout 600 "$@"
