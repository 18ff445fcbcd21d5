"""Turns the best point of a decomposition into one operation that keeps every switch."""

from dataclasses import replace
from functools import partial

import numpy as np

from heatwright.solving.benders import Benders, Point
from heatwright.solving.search import concluded
from heatwright.solving.solver import Effort, Solution, relative_gap

_STAGE = "keeping the on/off rules"
_NODES_IN_A_BLOCK = 200
# Fixed, so that the result does not depend on the number of threads.
_BLOCKS_AT_ONCE = 2


def _loss(solution: Solution) -> float:
    return solution.objective - solution.bound if solution.found else np.inf


def _searched(benders: Benders, point: Point, effort: Effort, number: int) -> Solution:
    return benders.blocks[number].searched(point.values, benders.penalty, effort)


def operate(benders: Benders, point: Point, tolerated: float) -> Solution:
    """Round every block. Search where that fails, and then in the worst blocks while the gap exceeds `tolerated`."""
    blocks, parts, limit = benders.blocks, benders.parts, benders.effort
    # A design found just before the time limit deserves the moments that its first operation takes.
    lenient = Effort(limit.gap / 2, limit.deadline.at_least(10.0 + len(blocks)))
    solutions = benders.each(lambda n: blocks[n].rounded(point.values, benders.penalty, lenient), range(len(blocks)))

    def cost() -> float:
        return benders.shared.value(point.values) + sum(s.objective if s.found else np.inf for s in solutions)

    waiting = sorted((n for n in range(len(blocks)) if _loss(solutions[n]) > 0), key=lambda n: _loss(solutions[n]))
    while waiting and relative_gap(cost(), benders.bound) > tolerated:
        benders.report(cost(), _STAGE)
        batch, waiting = waiting[-_BLOCKS_AT_ONCE:], waiting[:-_BLOCKS_AT_ONCE]
        deadline = (limit if np.isfinite(cost()) else lenient).deadline.share(4 / (len(waiting) + 6))
        effort = replace(lenient, deadline=deadline, nodes=_NODES_IN_A_BLOCK)
        for number, solution in zip(
            batch, benders.each(partial(_searched, benders, point, effort), batch), strict=True
        ):
            if solution.found and not solution.objective >= solutions[number].objective:
                solutions[number] = solution
    if not all(s.found and not block.is_short(s.x) for block, s in zip(blocks, solutions, strict=True)):
        return Solution("no_solution", bound=benders.bound)
    benders.report(cost(), _STAGE)
    x = np.zeros(parts.whole.columns)
    x[parts.master.columns] = point.values
    for block, solution in zip(blocks, solutions, strict=True):
        x[block.part.columns] = solution.x[: len(block.part.columns)]
    return concluded(x[: len(x) - len(parts.even_budgets)], parts.whole.value(x), benders.bound, limit.gap)
