"""Runs the workflow on a one-node Slurm of its own, and has a job outgrow its memory: python benchmarks/slurm.py

Needs root, `apt-get install slurmctld slurmd slurm-client munge iproute2` and `pip install '.[slurm]'`. The daemons
live in a network namespace that has only the loopback device, and are stopped at the end.
"""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from same_results import differences
from small_plant import NAME, write_study

from heatwright.pipeline.bundle import PROFILES, SNAKEFILE

_SETTINGS = """
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=1
JobAcctGatherParams=OverMemoryKill
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/completed
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=localhost Default=YES State=UP
"""
# This cluster keeps no accounts, and starts a job at once.
_SITE = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"]
_SITE += ["--seconds-between-status-checks", "2"]


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def _wait_for(what: str, *command: str) -> None:
    for _ in range(300):
        if re.search(what, _output(*command)):
            return
        time.sleep(0.3)
    sys.exit(f"'{' '.join(command)}' never gave '{what}'.")


@contextmanager
def _daemon(folder: Path, *command: str) -> Iterator[None]:
    with (folder / f"{command[0]}.log").open("w") as log, subprocess.Popen(command, stdout=log, stderr=log) as process:
        try:
            yield
        except BaseException:
            print(*Path(log.name).read_text().splitlines()[-10:], sep="\n")
            raise
        finally:
            process.terminate()


@contextmanager
def cluster(folder: Path) -> Iterator[None]:
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    # Slurm resolves no address while 127.0.0.1 is the only one.
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
    socket.sethostname("localhost")
    for name in ("etc", "state", "spool"):
        (folder / name).mkdir(parents=True)
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "etc" / "slurm.conf").write_text(_SETTINGS.format(folder=folder))
    # The executor keeps SLURM_CONF from its job steps. Only this namespace sees the mount.
    subprocess.run(["mount", "--bind", folder / "etc", "/etc/slurm"], check=True)
    os.environ.pop("SLURM_CONF", None)
    files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
    with ExitStack() as daemons:
        munge = [f"--{option}={folder}/munge.{suffix}" for option, suffix in files.items()]
        daemons.enter_context(_daemon(folder, "munged", "--foreground", "--force", *munge))
        _wait_for("MUNGE:", "munge", "--no-input", f"--socket={folder}/munge.socket")
        daemons.enter_context(_daemon(folder, "slurmctld", "-D"))
        daemons.enter_context(_daemon(folder, "slurmd", "-D"))
        _wait_for("idle", "sinfo")
        daemons.callback(_wait_for, "^$", "squeue", "--noheader")
        daemons.callback(_output, "scancel", "--partition=all")
        yield


def _jobs(after: int) -> list[list[str]]:
    """Number, state, CPUs, memory, time limit and name of each job."""
    lines = _output("squeue", "--noheader", "--states=all", "--format=%A|%T|%C|%m|%l|%k").splitlines()
    return sorted((row for line in lines if int((row := line.split("|"))[0]) > after), key=lambda row: int(row[0]))


def _run(title: str, command: list[str], folder: Path) -> list[list[str]]:
    before = len(_jobs(0))
    done = subprocess.run([sys.executable, "-m", *command], cwd=folder, capture_output=True, text=True, check=False)
    print(title, *("  " + " ".join(f"{cell:10}" for cell in row) for row in _jobs(before)), sep="\n", flush=True)
    assert done.returncode == 0, done.stderr
    return _jobs(before)


def _interrupt(command: list[str], folder: Path) -> None:
    before = len(_jobs(0))
    with subprocess.Popen([sys.executable, "-m", *command], cwd=folder, stderr=subprocess.DEVNULL) as process:
        _wait_for("rule_solve", "squeue", "--states=running", "--format=%k")
        process.terminate()
    _wait_for("^$", "squeue", "--noheader")
    states = [row[1] for row in _jobs(before)]
    print(f"Stopped during the solves: status {process.returncode}, jobs {states}")
    assert process.returncode == 128 + signal.SIGTERM and "CANCELLED" in states


def main(folder: Path) -> None:
    study = str(write_study(folder))
    run = ["heatwright", "run", study, "--out"]
    print(_output("sinfo", "--version").strip())
    _run("Without the cluster", [*run, "local"], folder)

    on_cluster = [*run, "on the {cluster} ü", "--profile", "slurm", *_SITE]
    _interrupt(on_cluster, folder)
    jobs = _run("heatwright run --profile slurm, given again", on_cluster, folder)
    assert {row[1] for row in jobs} == {"COMPLETED"}
    assert not differences(folder / "local", folder / "on the {cluster} ü")

    plain = ["snakemake", "--snakefile", str(SNAKEFILE), "--profile", str(PROFILES / "slurm"), *_SITE]
    plain += ["--until", "collect", "--config", f"studies={study}", "memory_factor=0.2"]
    jobs = _run("snakemake, with a fifth of the memory", plain, folder)
    *failed, last = [row for row in jobs if row[5].endswith("_base")]
    assert failed and last[1] == "COMPLETED" and int(last[3].rstrip("M")) > int(failed[0][3].rstrip("M"))
    assert "exceeded memory limit" in "".join(log.read_text() for log in folder.glob(".snakemake/slurm_logs/*/*/*"))
    assert not differences(folder / "local" / NAME, folder / "results" / NAME)

    _run("A study of a whole year", ["heatwright", "init", "year"], folder)
    year = ["heatwright", "run", "year/study.yaml", "--out", "year", "--profile", "slurm", *_SITE]
    assert _run("Its base run", [*year, "--force", "my_plant/runs/base"], folder)[-1][1:3] == ["COMPLETED", "2"]

    odd = [sys.executable, "-m", *run, "it's $(touch injected)", "--profile", "slurm", *_SITE]
    refused = subprocess.run(odd, cwd=folder, capture_output=True, text=True, check=False)
    assert refused.returncode == 2 and "a cluster job cannot take" in refused.stderr, refused.stderr
    assert not list(folder.rglob("injected"))
    print("The cluster gave the same numbers.")


if __name__ == "__main__":
    if sys.argv[1:] != ["--in-namespace"]:
        os.execvp("unshare", ["unshare", "--net", "--uts", "--mount", sys.executable, __file__, "--in-namespace"])
    with tempfile.TemporaryDirectory() as temporary, cluster(Path(temporary) / "slurm"):
        main(Path(temporary))
