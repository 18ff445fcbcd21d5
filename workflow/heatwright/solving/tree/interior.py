"""Rough solutions and safe bounds of large linear problems, several times faster than the simplex method gives them."""

import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np

from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.solver import Outcome

_WORKER = Path(__file__).with_name("interior_worker.py")
_FIELDS = ("matrix", "offset", "cost", "lower", "upper", "row_lower", "row_upper")


class Interior:
    """Each thread that calls `solve` gets a worker process. `close` ends them all, and with them any solve."""

    def __init__(self) -> None:
        self._workers: dict[int, subprocess.Popen] = {}
        self._lock, self.is_closed = threading.Lock(), False

    def _worker(self) -> subprocess.Popen | None:
        with self._lock:
            if not self.is_closed and threading.get_ident() not in self._workers:
                command = [sys.executable, "-P", str(_WORKER)]
                self._workers[threading.get_ident()] = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
                )
            return None if self.is_closed else self._workers[threading.get_ident()]

    def solve(self, problem: Problem, gap: float) -> Outcome:
        """Integers and switches are ignored, and rows hold only nearly. `gap` is in money. The bound always counts."""
        if (problem.lower > problem.upper).any() or (problem.row_lower > problem.row_upper).any():
            return Outcome("infeasible", bound=np.inf)
        worker = self._worker()
        if worker is None or worker.stdin is None or worker.stdout is None:
            return Outcome("no_solution")
        given = {name: getattr(problem, name) for name in _FIELDS} | {"is_design": problem.step == NO_STEP, "gap": gap}
        try:
            pickle.dump(given, worker.stdin)
            worker.stdin.flush()
            x, objective, bound = pickle.load(worker.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return Outcome("no_solution")
        if x is None:
            return Outcome("infeasible" if bound == np.inf else "no_solution", bound=bound)
        return Outcome("feasible", x, objective, bound)

    def close(self) -> None:
        with self._lock:
            self.is_closed = True
        for worker in self._workers.values():
            worker.kill()
            worker.wait()
            for pipe in filter(None, (worker.stdin, worker.stdout)):
                with suppress(OSError):
                    pipe.close()
