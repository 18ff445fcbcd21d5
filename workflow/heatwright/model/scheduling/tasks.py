"""When each task starts, on which equipment, and with how large a batch."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from heatwright.model.investment import invest
from heatwright.model.problem import NO_STEP, Linear
from heatwright.model.scheduling.order import slots_in_order
from heatwright.model.scheduling.plan import Planner
from heatwright.study.components.batch import Batch, Task, Use


@dataclass(frozen=True)
class Job:
    """A task on one piece of equipment. `starts` and `batches` have a value for each slot in which it may begin."""

    name: str
    task: Task
    equipment: str | None
    use: Use
    steps: int
    largest: float
    starts: Linear
    batches: Linear


def summed(values: list[Linear]) -> Linear:
    return sum(values[1:], values[0])


def _job(spec: Batch, planner: Planner, name: str, equipment: str | None, has_room: np.ndarray) -> Job:
    task = spec.tasks[name]
    steps, may_start = planner.clock.possible_starts(name, task, equipment)
    may_start *= has_room
    use = task.equipment[equipment] if equipment else Use()
    starts = planner.planned(f"starts of {name} on {equipment}", may_start, integer=True)
    planner.cost("running", starts, use.cost)
    if not task.has_batch_size or equipment is None:
        return Job(name, task, equipment, use, steps, 0.0, starts, starts.scaled(0.0))
    largest = spec.largest_batch(task, equipment)
    batches = planner.planned(f"batches of {name} on {equipment}", may_start * largest)
    planner.account.constrain(batches - starts.scaled(largest))
    if least := spec.least_batch(task, equipment):
        planner.account.constrain(starts.scaled(least) - batches)
    planner.cost("running", batches, use.cost_per_tonne)
    return Job(name, task, equipment, use, steps, largest, starts, batches)


def _blocking(planner: Planner, job: Job, values: Linear) -> Linear:
    cleaning = planner.clock.steps_in(job.use.cleaning, f"tasks.{job.name}.equipment.{job.equipment}.cleaning")
    return planner.later(values, 0, job.steps + cleaning - 1)


def _size_equipment(spec: Batch, planner: Planner, name: str, jobs: list[Job]) -> None:
    account, parts = planner.account, spec.equipment[name].parts(name)
    sizes = [invest(account, part) for part in parts]
    for one, other in combinations(sizes, 2):
        account.either(f"the choice of one type of {name}", one, other, np.array([NO_STEP]))
    if not sizes or not jobs:
        return
    size = summed(sizes).repeated(planner.clock.slots)
    # Batches that block the same slot exclude each other, so their sum fits too: much tighter than each on its own.
    account.constrain(
        summed([_blocking(planner, job, job.batches).scaled(1 / job.use.max_fill) for job in jobs]) - size
    )
    most = max(part.size.existing + part.size.most_added for part in parts)
    for job in jobs:
        if job.use.min_fill:
            eased = job.starts.plus(-1.0).scaled(job.use.min_fill * most)
            account.constrain(size.scaled(job.use.min_fill) + eased - job.batches)


def add_jobs(spec: Batch, planner: Planner) -> list[Job]:
    account = planner.account
    rooms = slots_in_order(spec, planner.clock)
    jobs = [
        _job(spec, planner, name, place, rooms[name])
        for name, task in spec.tasks.items()
        for place in task.equipment or [None]
    ]
    for name, task in spec.tasks.items():
        if task.count is not None:
            account.constrain(planner.totals(summed([job.starts for job in jobs if job.name == name])), *task.counts)
    for name in spec.equipment:
        own = [job for job in jobs if job.equipment == name]
        if own:
            account.constrain(summed([_blocking(planner, job, job.starts) for job in own]), upper=1.0)
        _size_equipment(spec, planner, name, own)
    # A task without equipment, and each stream, serve one batch at a time.
    lines = dict.fromkeys(line for task in spec.tasks.values() for line in task.streams)
    takers = [[job] for job in jobs if job.equipment is None]
    for own in takers + [[job for job in jobs if line in job.task.streams] for line in lines]:
        if own[0].equipment is None or len({job.equipment for job in own}) > 1:
            account.constrain(summed([planner.later(job.starts, 0, job.steps - 1) for job in own]), upper=1.0)
    return jobs


def schedule_rows(planner: Planner, jobs: list[Job], x: np.ndarray) -> list[dict]:
    """Without the empty batches that the solver is free to start."""
    hours, rows = planner.clock.step_hours, []
    for job in jobs:
        batches = job.batches(x)
        is_void = (batches < 1e-9) & job.task.has_batch_size
        for day_type, slot, entry in planner.rows_of(job.starts(x) * ~is_void):
            times = {"start_h": slot * hours, "end_h": (slot + job.steps) * hours}
            batch = batches[entry] if job.task.has_batch_size else np.nan
            rows.append({"day_type": day_type, "task": job.name, "equipment": job.equipment, "batch_t": batch, **times})
    return sorted(rows, key=lambda row: (row["day_type"], row["start_h"]))
