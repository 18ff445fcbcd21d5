"""Kills the workflow and fills its disk: python benchmarks/faults.py [run|snakemake] [FAULT...]

Each fault strikes one folder in every stage in turn, and the same command is simply given again. Finished runs must
keep their files, every table must open, and the end must equal an undisturbed run. `disk` mounts a tmpfs, as root.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil
from same_results import differences
from small_plant import NAME, write_study

from heatwright.pipeline.bundle import ROOT

# A terminal signals the whole process group, and `kill` only the process that the user started.
SIGNALS = {
    "SIGINT": (signal.SIGINT, os.killpg),
    "SIGHUP": (signal.SIGHUP, os.killpg),
    "SIGTERM": (signal.SIGTERM, os.kill),
    "SIGKILL": (signal.SIGKILL, os.killpg),
    "SIGKILL-alone": (signal.SIGKILL, os.kill),
}
# What shows that a stage is under way. Where it lasts long enough to be seen, that is a half-written output.
STAGES = {
    "read": "logs/read.*",
    "solve": "runs/.*.partial/*.parquet",
    "collect": "costs.parquet",
    "report": "*figures*/*.png",
}
_PATIENCE_SECONDS = 300


def command_for(kind: str, study: Path, out: Path) -> list[str]:
    if kind == "run":
        return [sys.executable, "-m", "heatwright", "run", str(study), "--out", str(out), "--cores", "1"]
    places = ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(out.parent)]
    return [sys.executable, "-m", "snakemake", "--cores", "1", *places, "--config", f"studies={study}"]


def _default_signals() -> None:
    """A script in the background inherits ignored signals."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def _alive(group: int) -> bool:
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if os.getpgid(process.pid) == group and process.status() != psutil.STATUS_ZOMBIE:
                return True
    return False


def strike(command: list[str], out: Path, stage: str, fault: str) -> str:
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True, preexec_fn=_default_signals)
        while process.poll() is None and not any((out / NAME).glob(STAGES[stage])):
            time.sleep(0.002)
        assert process.poll() is None, f"ended before {stage}: {log.seek(0) or log.read()}"
        if fault == "disk":
            with suppress(OSError), (out.parent / "filler").open("wb", buffering=0) as filler:
                # Goes on, since a failing job frees room.
                while process.poll() is None:
                    try:
                        filler.write(bytes(1 << 20))
                    except OSError:
                        time.sleep(0.001)
        else:
            number, send = SIGNALS[fault]
            send(process.pid, number)
        struck = time.monotonic()
        status = process.wait(_PATIENCE_SECONDS)
        while _alive(process.pid):
            assert time.monotonic() < struck + _PATIENCE_SECONDS, "a job lives on"
            time.sleep(0.05)
        ended = time.monotonic() - struck
        log.seek(0)
        text = log.read()
    (out.parent / "filler").unlink(missing_ok=True)
    if fault == "disk":
        assert status == 1 and "No space left" in text, text
    else:
        assert status == (-number if number == signal.SIGKILL else 128 + number) and "Traceback" not in text, text
    return f"status {status}, all ended after {ended:.1f} s" + ", with a traceback" * ("Traceback" in text)


def _check_what_is_left(folder: Path, reference: Path) -> None:
    for path in folder.rglob("*.parquet"):
        if not any(part.endswith(".partial") for part in path.parts):
            assert len(pd.read_parquet(path)) == len(pd.read_parquet(reference / path.relative_to(folder))), path
    for summary in [*folder.glob("runs.parquet"), *folder.glob("runs/[!.]*/runs.parquet")]:
        whole = reference / summary.parent.relative_to(folder)
        assert all((summary.parent / path.name).is_file() for path in whole.glob("*.parquet")), summary


def _written(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*/*.parquet")}


@contextmanager
def _place(fault: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="with space ") as folder:
        if fault == "disk":
            subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder], check=True)
        try:
            yield Path(folder) / "results"
        finally:
            if fault == "disk":
                subprocess.run(["umount", folder], check=True)


def try_fault(kind: str, fault: str, study: Path, reference: Path) -> None:
    with _place(fault) as out:
        command, finished = command_for(kind, study, out), {}
        for stage in STAGES:
            print(f"{kind}, {fault} in {stage}: {strike(command, out, stage, fault)}", flush=True)
            _check_what_is_left(out / NAME, reference / NAME)
            if stage == "collect":
                finished = _written(out / NAME)
        last = subprocess.run(command, capture_output=True, text=True, check=False)
        assert last.returncode == 0, last.stderr
        assert finished and finished == _written(out / NAME), "finished runs were solved again"
        assert not (different := differences(reference, out)), different
        assert (out / NAME / "report.html").read_text().rstrip().endswith("</html>")
        assert not list(out.rglob("*.partial")) and not list(out.parent.rglob("injected"))


def main(folder: Path, words: list[str]) -> None:
    study, reference = write_study(folder), folder / "reference"
    subprocess.run(command_for("run", study, reference), capture_output=True, check=True)
    kinds = [word for word in words if word in ("run", "snakemake")]
    for fault in [word for word in words if word not in kinds] or [*SIGNALS, "disk"]:
        for kind in kinds or ("run", "snakemake"):
            try_fault(kind, fault, study, reference)
    print("Every next call completed, with the same numbers.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), sys.argv[1:])
