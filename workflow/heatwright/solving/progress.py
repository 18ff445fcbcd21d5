"""Tells how a long solve is going, through the `heatwright` logger."""

import logging
import time

import numpy as np

from heatwright.solving.solver import relative_gap

logger = logging.getLogger("heatwright")
_QUIET_SECONDS = 3.0


class Progress:
    def __init__(self, label: str) -> None:
        self.label = label
        self.started = self.last = time.monotonic()

    def __call__(self, objective: float, bound: float, stage: str = "searching") -> None:
        now = time.monotonic()
        if now - self.last < _QUIET_SECONDS:
            return
        self.last = now
        gap = relative_gap(objective, bound)
        best = f"best cost {objective:,.0f}" if np.isfinite(objective) else "no solution yet"
        proven = f"gap {gap:.3%}" if np.isfinite(gap) else "no gap yet"
        logger.info("%s: %.0f s, %s, %s, %s", self.label, now - self.started, stage, best, proven)
