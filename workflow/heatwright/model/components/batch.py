"""A batch process: its schedules, and the flows and heat streams that its tasks switch on."""

from dataclasses import replace
from functools import partial

import numpy as np

from heatwright.model.books import Books
from heatwright.model.ledger import Account
from heatwright.model.scheduling.audit import ScheduleAudit
from heatwright.model.scheduling.clock import clock_of
from heatwright.model.scheduling.matches import Match, add_matches, load_of, match_rows
from heatwright.model.scheduling.order import phases_of
from heatwright.model.scheduling.pairings import duties_of
from heatwright.model.scheduling.plan import Planner
from heatwright.model.scheduling.stocks import add_order, add_state, stock_rows
from heatwright.model.scheduling.tasks import Job, add_jobs, schedule_rows, summed
from heatwright.study.components.batch import Batch, Task


def _carriers(task: Task) -> list[str]:
    return list(
        {c: None for own in (task.draws, task.draws_per_tonne, task.needs) for c, amount in own.items() if amount}
    )


def _post_draws(planner: Planner, job: Job) -> None:
    task, hours = job.task, planner.clock.step_hours
    for carrier in _carriers(task):
        amounts = np.array([getattr(task, key).get(carrier, 0.0) for key in ("draws", "draws_per_tonne", "needs")])
        # What is taken and what is given go in apart, since the ledger's flows are never negative.
        for sign in np.unique(np.sign(amounts[amounts != 0])):
            fixed, per_tonne, energy = (sign * amounts).clip(0)
            power = planner.later(job.starts.scaled(fixed) + job.batches.scaled(per_tonne), 0, job.steps - 1)
            planner.account.need(job.name, carrier, planner.in_steps(power + job.starts.scaled(energy / hours)), sign)


def _post_streams(spec: Batch, planner: Planner, jobs: list[Job], matches: list[Match]) -> None:
    account = planner.account
    for duty in duties_of(spec):
        stream, own = duty.stream(spec, account.context.study), [job for job in jobs if job.name == duty.task]
        matched = [m.heat.scaled(-1.0) for m in matches if any(side == duty for _, side in m.pairing.task_sides)]
        load = summed([*(load_of(planner, job, duty) for job in own), *matched])
        # The amount of a stream with a fixed load is simply whether it runs.
        unit = 1.0 if duty.spec.per_tonne else duty.spec.fixed_kw
        account.process_heat(replace(stream, heat_kw=unit), load.scaled(1 / unit), line=duty.line)


def build(spec: Batch, account: Account) -> None:
    planner = Planner(account, clock_of(spec, account.context))
    jobs = add_jobs(spec, planner)
    for name, task in spec.tasks.items():
        for earlier, wait in task.after.items():
            add_order(planner, jobs, name, earlier, wait)
    stocks = [add_state(spec, planner, jobs, name) for name in spec.states]
    matches = add_matches(spec, planner, jobs)
    for job in jobs:
        _post_draws(planner, job)
    _post_streams(spec, planner, jobs, matches)
    starts = {name: summed([job.starts for job in jobs if job.name == name]) for name in spec.tasks}
    if phases := phases_of(spec, planner, starts):
        account.ledger.phases.append(phases)
    account.table("schedule", partial(schedule_rows, planner, jobs))
    account.table("stocks", partial(stock_rows, planner, stocks))
    account.table("matches", partial(match_rows, planner, matches))


def audit(spec: Batch, books: Books) -> None:
    schedule = ScheduleAudit(spec, books, clock_of(spec, books.context))
    schedule.equipment()
    schedule.tasks()
    schedule.states()
    matched = schedule.matched_heat()
    for name, task in spec.tasks.items():
        rows = schedule.of_task(name)
        for carrier in _carriers(task):
            power = task.draws.get(carrier, 0.0) + task.draws_per_tonne.get(carrier, 0.0) * rows["batch_t"].to_numpy()
            at_start = schedule.by_step(rows, task.needs.get(carrier, 0.0) / schedule.clock.step_hours, first_only=True)
            books.equal(
                f"the {carrier} of {name}", -books.values(name, carrier), schedule.by_step(rows, power) + at_start
            )
    for duty in duties_of(spec):
        left = schedule.load(duty) - matched.get(duty, np.zeros(1))
        books.equal(f"the stream {duty.name}", books.process_heat(duty.stream(spec, books.context.study)), left)
