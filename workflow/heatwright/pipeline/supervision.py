"""Keeps a results folder to one run at a time, and ready for the next call however this one ends."""

import errno
import logging
import os
import re
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import NoReturn

import psutil

from heatwright.errors import HeatwrightError, InputError, described
from heatwright.pipeline.job_process import WORKFLOW_PID, kill_with_helpers
from heatwright.pipeline.plan import RECORDS_STAMP, Plan

_SNAKEMAKE_LOCKS = Path(".snakemake/locks")
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
# Snakemake quotes the paths in a cluster job's command as Python would, not as a shell would. Slurm expands %.
_UNSAFE_ON_CLUSTERS = re.compile(r"""['"`$\\%\x00-\x1f]|^-""")


def refuse(error: HeatwrightError | OSError) -> NoReturn:
    """End Snakemake with a message. It would print any other exception with a traceback."""
    print(f"error: {described(error) if isinstance(error, OSError) else error}", file=sys.stderr)
    sys.exit(getattr(error, "exit_status", 1))


def _link_interpreter() -> None:
    """Snakemake puts the path of Python into shell commands unquoted, so one with a space needs another name."""
    if re.fullmatch(r"[\w./+@:\\-]+", sys.executable) or not Path(sys.executable).is_relative_to(sys.prefix):
        return
    link = Path(".snakemake/python")
    if link.resolve() != Path(sys.prefix).resolve():
        link.unlink(missing_ok=True)
        link.symlink_to(sys.prefix)
    sys.executable = str(link / Path(sys.executable).relative_to(sys.prefix))


def _end_local_jobs() -> None:
    """Repeats until Snakemake has ended, since it may be about to start a job."""
    while True:
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if any(word.endswith(".job.py") for word in child.cmdline()):
                    kill_with_helpers(child)
        time.sleep(0.1)


class Supervisor:
    """Lives in Snakemake's process. Its lock is the operating system's, which ends with that process."""

    def __init__(self, plan: Plan) -> None:
        self._folder = Path(plan.results)
        self._study_folders = [self._folder / name for name in plan.studies]
        self._has_lock = False
        self._stopped_by: int | None = None

    def _lock(self) -> bool | None:
        """Whether this run has the folder to itself, or None where the file system cannot tell."""
        if sys.platform == "win32":
            return None
        import fcntl

        if not self._has_lock:
            descriptor = os.open(self._folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                os.close(descriptor)
                return False if error.errno in (errno.EAGAIN, errno.EACCES) else None
            self._has_lock = True
        return True

    def _is_ours(self, lock: Path) -> bool:
        paths = map(Path, lock.read_text(errors="replace").splitlines())
        own = {self._folder / "report.html", self._folder / "downloads", *self._study_folders}
        return any(own & {path, *path.parents} for path in paths)

    def _busy(self) -> HeatwrightError:
        return HeatwrightError(f"{self._folder.resolve()}: another run is at work here. Wait for it, or stop it.")

    def on_load(self, is_main_process: bool) -> None:
        """Before Snakemake looks at its locks: remove those of a run that was killed."""
        os.environ[WORKFLOW_PID] = str(os.getpid())
        Path(RECORDS_STAMP).parent.mkdir(exist_ok=True)
        if not Path(RECORDS_STAMP).exists():
            Path(RECORDS_STAMP).touch()
        _link_interpreter()
        if not is_main_process or (self._folder.exists() and not os.access(self._folder, os.W_OK)):
            return
        is_free = self._lock() if self._folder.exists() else True
        if is_free:
            for lock in filter(self._is_ours, _SNAKEMAKE_LOCKS.glob("*.lock")):
                lock.unlink()
        elif is_free is False:
            # Not an error yet, since a dry run may look on.
            print(f"warning: {self._busy()}", file=sys.stderr)

    def on_start(self, is_local: bool, snakefile: str) -> None:
        """Before the first job."""
        try:
            for path in () if is_local else (os.getcwd(), str(self._folder), snakefile):
                if found := _UNSAFE_ON_CLUSTERS.search(path):
                    raise InputError(
                        f"a cluster job cannot take {found[0]!r} in this path", "Use another folder.", [path]
                    )
            self._folder.mkdir(parents=True, exist_ok=True)
            if self._lock() is False:
                raise self._busy()
            self._remove_partial_files()
        except (HeatwrightError, OSError) as error:
            refuse(error)
        # On a full disk, each line of Snakemake's log would bring a traceback.
        logging.raiseExceptions = False
        for number in _STOP_SIGNALS:
            if signal.getsignal(number) != signal.SIG_IGN and threading.current_thread() is threading.main_thread():
                signal.signal(number, self._stop)

    def on_error(self) -> None:
        if self._stopped_by:
            sys.exit(128 + self._stopped_by)

    def _remove_partial_files(self) -> None:
        places = [self._folder.glob(".*.partial"), *(folder.rglob(".*.partial") for folder in self._study_folders)]
        for path in [path for place in places for path in place] if self._has_lock else ():
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)

    def _stop(self, number: int, frame: FrameType | None) -> None:
        if self._stopped_by:
            return
        self._stopped_by = number
        # Snakemake would report each job that is ended here as a crash.
        logging.disable(logging.CRITICAL)
        threading.Thread(target=_end_local_jobs, daemon=True).start()
        with suppress(OSError):
            os.write(2, b"Interrupted. Finished jobs are kept: run the same command to go on.\n")
        # Snakemake catches this, and cancels its cluster jobs.
        sys.exit(128 + number)
