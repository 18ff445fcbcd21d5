"""What lies between tasks. A material's stock and a finished batch that waits for its next task are the same thing."""

from dataclasses import dataclass

import numpy as np

from heatwright.model.investment import invest
from heatwright.model.problem import Linear
from heatwright.model.scheduling.plan import Planner
from heatwright.model.scheduling.tasks import Job, summed
from heatwright.study.components.batch import Batch, Range, Wait


@dataclass(frozen=True)
class Stock:
    """At each point, after all that happens there. `received` includes the initial stock."""

    state: str
    level: Linear
    received: Linear
    delivered: Linear


def _level(planner: Planner, name: str, arrivals: Linear, departures: Linear, wait: int | None) -> Linear:
    """First in, first out: nothing waits longer than `wait` slots if all that is there came within that time."""
    level = planner.columns(f"stock of {name}", np.full(planner.points, 0.0 if wait == 0 else np.inf))
    planner.account.constrain(level - planner.at_points(level, 1) - arrivals + departures, 0.0, 0.0)
    if wait:
        planner.account.constrain(level - planner.later(arrivals, 0, wait - 1, planner.points))
    return level


def add_order(planner: Planner, jobs: list[Job], name: str, earlier: str, wait: Wait) -> None:
    clock, key = planner.clock, f"tasks.{name}.after.{earlier}"
    least = clock.steps_in(wait.min_wait, key)
    further = None if wait.max_wait is None else max(clock.steps_in(wait.max_wait, key) - least, 0)
    ends = summed([planner.at_points(job.starts, job.steps + least) for job in jobs if job.name == earlier])
    starts = summed([job.starts for job in jobs if job.name == name])
    _level(planner, f"{earlier} for {name}", ends, planner.at_points(starts, 0), further)
    finished = summed([job.starts for job in jobs if job.name == earlier])
    planner.account.constrain(planner.totals(finished - starts), 0.0, 0.0)


def _at_times(planner: Planner, name: str, amounts: list[tuple[float, Range]], key: str) -> Linear:
    lower, upper = np.zeros((2, planner.points))
    for moment, amount in amounts:
        point = planner.clock.point(moment, key)
        lower[point] += amount.min
        upper[point] += np.inf if amount.max is None else amount.max
    return planner.planned(name, upper, lower)


def _moved(planner: Planner, jobs: list[Job], state: str, side: str) -> list[Linear]:
    moves = []
    for job in jobs:
        if part := getattr(job.task, side).get(state):
            usual = 0.0 if side == "inputs" else job.task.duration
            delay = planner.clock.steps_in(usual if part.delay is None else part.delay, f"tasks.{job.name}.{side}")
            moves.append(planner.at_points(job.batches, delay).scaled(part.share))
    return moves


def add_state(spec: Batch, planner: Planner, jobs: list[Job], name: str) -> Stock:
    state, account, key = spec.states[name], planner.account, f"states.{name}"
    start = (
        Range.model_construct(min=0.0)
        if state.initial == "chosen"
        else Range.model_construct(min=state.initial, max=state.initial)
    )
    initial = _at_times(planner, f"initial {name}", [(0.0, start)], key)
    received = initial + _at_times(planner, f"receipts of {name}", list(state.receipts.items()), f"{key}.receipts")
    delivered = _at_times(planner, f"deliveries of {name}", list(state.deliveries.items()), f"{key}.deliveries")
    made, used = _moved(planner, jobs, name, "outputs"), _moved(planner, jobs, name, "inputs")
    wait = None if state.max_wait is None else planner.clock.steps_in(state.max_wait, f"{key}.max_wait")
    level = _level(planner, name, summed([received, *made]), summed([delivered, *used]), wait if state.storable else 0)

    net = summed([received.scaled(0.0), *made, *(values.scaled(-1.0) for values in used)])
    if state.production:
        most = np.inf if state.production.max is None else state.production.max
        account.constrain(planner.totals(net), state.production.min, most)
    planner.cost(f"material {name}", net, -state.price)
    planner.cost("holding", planner.later(level, 0), state.holding_cost * planner.clock.step_hours)
    if part := spec.vessel(name):
        size = invest(account, part).repeated(len(level))
        account.constrain(level - size)
        account.constrain(initial - size)
    return Stock(name, level, received, delivered)


def stock_rows(planner: Planner, stocks: list[Stock], x: np.ndarray) -> list[dict]:
    clock, rows = planner.clock, []
    for stock in stocks:
        for entry, figures in enumerate(zip(stock.level(x), stock.received(x), stock.delivered(x), strict=True)):
            number, point = divmod(entry, planner.points)
            place = {"day_type": clock.names[number], "state": stock.state, "time_h": point * clock.step_hours}
            rows.append(place | dict(zip(("stock_t", "received_t", "delivered_t"), figures, strict=True)))
    return rows
