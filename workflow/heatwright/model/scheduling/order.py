"""What follows from the order of a recipe's tasks: when each can start, and the phases between the heavy ones."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from heatwright.model.phases import NO_WINDOW, Chain, Phases
from heatwright.model.problem import Linear
from heatwright.model.scheduling.clock import IDLE, Clock
from heatwright.model.scheduling.plan import Planner
from heatwright.study.components.batch import Batch, Task

Lags = dict[tuple[str, str], int]
"""By an earlier and a later task: the least number of slots from the start of one to that of the other."""
# Each further task adds two phases, and makes the bound tighter but slower.
_MOST_HEAVY_TASKS = 4
# To be rid of a kW of heat takes far less than to supply one.
_COOLING_WEIGHT = 0.1


def lags_of(spec: Batch, clock: Clock) -> Lags:
    lags = {
        (earlier, name): clock.steps_in(spec.tasks[earlier].duration, f"tasks.{earlier}.duration")
        + clock.steps_in(wait.min_wait, f"tasks.{name}.after.{earlier}")
        for name, task in spec.tasks.items()
        for earlier, wait in task.after.items()
    }
    for middle in spec.tasks:
        for first in [a for a, b in lags if b == middle]:
            for last in [b for a, b in lags if a == middle]:
                lags[first, last] = max(lags.get((first, last), 0), lags[first, middle] + lags[middle, last])
    return lags


def slots_in_order(spec: Batch, clock: Clock) -> dict[str, np.ndarray]:
    """By task: whether each slot of a schedule leaves room for the tasks before and after it."""
    slots, lags, spans = np.arange(clock.length), lags_of(spec, clock), {}
    for name, task in spec.tasks.items():
        anywhere = sum(clock.possible_starts(name, task, place)[1] for place in task.equipment or [None])
        spans[name] = np.flatnonzero(anywhere)[[0, -1]]
    has_room = {name: np.ones(clock.length, dtype=bool) for name in spec.tasks}
    for (earlier, later), lag in lags.items():
        has_room[earlier] &= slots <= spans[later][1] - lag
        has_room[later] &= slots >= spans[earlier][0] + lag
    # A recipe that cannot fit keeps its columns, so that the diagnosis can say what is wrong.
    fits = all(room[spans[name][0] : spans[name][1] + 1].any() for name, room in has_room.items())
    return {name: room | (not fits) for name, room in has_room.items()}


def _weight(task: Task) -> float:
    """The power that the supply must have ready for it."""
    loads = [s.fixed_kw * (_COOLING_WEIGHT if s.known_kind == "hot" else 1.0) for s in task.streams.values()]
    return sum(loads) + sum(max(power, 0.0) for power in task.draws.values())


def _heaviest_chain(spec: Batch, lags: Lags) -> list[str]:
    """Tasks that run once and in a known order, the heaviest first."""

    def chains() -> Iterator[list[str]]:
        for first in range(len(by_weight)):
            chain: list[str] = []
            for name in by_weight[first:]:
                if all((name, other) in lags or (other, name) in lags for other in chain):
                    chain.append(name)
            yield chain

    weights = {name: _weight(task) for name, task in spec.tasks.items() if task.count and task.counts == (1, 1)}
    by_weight = sorted((name for name in weights if weights[name]), key=lambda name: -weights[name])
    return max(chains(), key=lambda names: sum(weights[name] for name in names[:_MOST_HEAVY_TASKS]), default=[])


def _in_order(names: list[str], lags: Lags) -> list[str]:
    return sorted(names, key=lambda name: sum((other, name) in lags for other in names))


def _slots_of(starts: Linear) -> np.ndarray:
    return np.flatnonzero(np.diff(starts.matrix.indptr))


def _rules(names: list[str], planner: Planner, starts: dict[str, Linear], lags: Lags) -> Chain:
    length, order = planner.clock.length, []
    for first, later in pairwise(names):
        too_soon = planner.later(starts[later], 0, length) - planner.later(starts[first], lags[first, later], length)
        order.append(too_soon[_slots_of(starts[later])])
    return Chain(Linear.stacked([planner.totals(starts[name]).plus(-1.0) for name in names]), Linear.stacked(order))


def _windows(clock: Clock, first: int, last: int) -> np.ndarray:
    slot = np.where(clock.slot_of_step == IDLE, -2, clock.slot_of_step % clock.length)
    is_inside = (slot >= first - 1) & (slot <= last)
    goes_on = np.append(False, is_inside[:-1] & (np.diff(clock.slot_of_step) == 1) & (slot[1:] > 0))
    is_inside &= goes_on | np.append(goes_on[1:], False)
    return np.where(is_inside, np.cumsum(is_inside & ~goes_on) - 1, NO_WINDOW)


def phases_of(spec: Batch, planner: Planner, starts: dict[str, Linear]) -> Phases | None:
    """Even phases lie between the tasks of the heavy chain, and odd ones are those tasks."""
    clock = planner.clock
    lags, length = lags_of(spec, clock), clock.length
    by_weight = _heaviest_chain(spec, lags)
    chain = _in_order(by_weight[:_MOST_HEAVY_TASKS], lags)
    if not chain:
        return None
    steps = {name: clock.steps_in(spec.tasks[name].duration, f"tasks.{name}.duration") for name in chain}
    slots = {name: _slots_of(starts[name]) for name in chain}
    never = Linear.zeros(clock.slots, 1)
    begun = [planner.later(starts[name], ago, length) for name in chain for ago in (0, steps[name])]
    phase_of_task = {name: 2 * place + 1 for place, name in enumerate(chain)}
    for name in spec.tasks.keys() - set(chain):
        before = sum((other, name) in lags for other in chain)
        if before + sum((name, other) in lags for other in chain) == len(chain):
            phase_of_task[name] = 2 * before
    last = (slots[chain[-1]] % length).max() + steps[chain[-1]] - 1
    return Phases(
        len(begun) + 1,
        Linear.stacked([this - following for this, following in pairwise([never.plus(1.0), *begun, never])]),
        _rules(chain, planner, starts, lags),
        _rules(_in_order(by_weight, lags), planner, starts, lags),
        clock.slot_of_step,
        _windows(clock, (slots[chain[0]] % length).min(), last),
        {column: phase for name, phase in phase_of_task.items() for column in starts[name].matrix.indices.tolist()},
    )
