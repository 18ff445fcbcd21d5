"""The phases of a schedule: before, during and between the tasks that weigh most on the supply."""

from dataclasses import dataclass, replace

import numpy as np

from heatwright.model.problem import Linear

NO_PHASE = NO_WINDOW = -1


@dataclass(frozen=True)
class Chain:
    """Tasks that run once in each schedule, in a known order."""

    once: Linear
    """Conditions `== 0` on their starts: one for each task and schedule."""
    order: Linear
    """Conditions `<= 0` on their starts."""

    @property
    def starts(self) -> np.ndarray:
        return self.once.matrix.indices


@dataclass(frozen=True)
class Phases:
    """Under any whole schedule, each slot lies in one phase, and the phases follow one another in their order."""

    count: int
    indicator: Linear
    """For each phase, and within it for each slot: 1 if the slot lies in the phase. It holds only starts of `heavy`."""
    heavy: Chain
    """The tasks that part the phases."""
    whole: Chain
    """These, and the lighter ones in line with them."""
    slot_of_step: np.ndarray
    window_of_step: np.ndarray
    """A window is a run of steps through the slots whose phase is open, with one step before them."""
    phase_of_column: dict[int, int]
    """Columns that enter the rows of a step only with a value of 0, unless the step lies in that phase."""

    def gating(self, gates: list[tuple[np.ndarray, Linear]]) -> "Phases":
        """With further columns, each of which is 0 unless one of the starts in its gate is taken."""
        known = dict(self.phase_of_column)
        for columns, gate in gates:
            starts = np.split(gate.matrix.indices, gate.matrix.indptr[1:-1])
            for column, own, constant in zip(columns.tolist(), starts, gate.constant, strict=False):
                phases = {self.phase_of_column.get(start, NO_PHASE) for start in own.tolist()}
                if len(phases) == 1 and NO_PHASE not in phases and not constant:
                    known[column] = phases.pop()
        return replace(self, phase_of_column=known)
