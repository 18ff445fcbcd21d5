"""The process in which one job runs: its log, its exit status, and its end when the workflow ends."""

import atexit
import gc
import json
import logging
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from heatwright.errors import HeatwrightError, described
from heatwright.pipeline.fingerprint import Untracked
from heatwright.pipeline.jobs import work

WORKFLOW_PID = "HEATWRIGHT_WORKFLOW_PID"
_WATCH_SECONDS = 0.2
logger = logging.getLogger("heatwright")


def kill_with_helpers(job: psutil.Process) -> None:
    for process in (*job.children(recursive=True), job):
        with suppress(psutil.Error):
            process.kill()


def _end_with(pid: int) -> None:
    """A job that outlived a killed Snakemake would write into the folder of the next run."""
    with suppress(psutil.NoSuchProcess):
        workflow = psutil.Process(pid)
        while workflow.is_running() and workflow.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    kill_with_helpers(psutil.Process())


def _usage() -> str:
    """Snakemake's benchmark looks only every 30 s, and so misses most peaks. Workers' memory is not counted."""
    if sys.platform == "win32":
        return ""
    import resource

    usage = resource.getrusage(resource.RUSAGE_SELF)
    # On Linux, ru_maxrss starts from the size of the parent process.
    status = Path("/proc/self/status")
    kb = int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else usage.ru_maxrss / 1024
    return f"Used {sum(os.times()[:4]):.1f} s of CPU and at most {kb / 1024:.0f} MB."


def _log_to(path: str) -> None:
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.INFO)
    logger.addHandler(terminal)
    logger.setLevel(logging.DEBUG)
    logger.propagate = False
    # On a full disk, each line of the log would bring a traceback.
    logging.raiseExceptions = False
    logger.addHandler(logging.FileHandler(path, "w", encoding="utf-8"))


def run_job(task: str | Untracked, output: str, log: str, threads: int) -> None:
    # The process is about to end, so searching the libraries' objects for garbage would waste a third of a second.
    atexit.register(gc.freeze)
    # Snakemake gives BLAS the job's threads, which would spin on the solver's cores and change sums in the last digit.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        # Python's own handler waits for the solver to return.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if WORKFLOW_PID in os.environ:
        threading.Thread(target=_end_with, args=[int(os.environ[WORKFLOW_PID])], daemon=True).start()
    try:
        _log_to(log)
        work(json.loads(task if isinstance(task, str) else task.text), Path(output), threads)
        logger.debug("%s", _usage())
    except HeatwrightError as error:
        logger.error("error: %s", error)
        sys.exit(error.exit_status)
    except OSError as error:
        logger.error("error: %s", described(error, output))
        sys.exit(1)
    except Exception:
        logger.exception("The job failed.")
        sys.exit(1)
