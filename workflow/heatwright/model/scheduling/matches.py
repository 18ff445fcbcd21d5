"""Heat that passes between two tasks, or between a task and a tank. A match lasts until one of its tasks ends."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

import numpy as np

from heatwright.model.investment import invest
from heatwright.model.problem import Linear
from heatwright.model.scheduling.clock import CAMPAIGN
from heatwright.model.scheduling.pairings import Duty, Pairing, pairings_of
from heatwright.model.scheduling.plan import Planner
from heatwright.model.scheduling.tasks import Job, summed
from heatwright.model.tanks import keep_temperature
from heatwright.study.components.batch import Batch
from heatwright.study.fields import own_carrier


@dataclass(frozen=True)
class Match:
    pairing: Pairing
    begins: list[tuple[Linear, int]]
    """For each choice of offsets: whether it begins in each slot, and for how many slots it then lasts."""
    is_active: Linear
    heat: Linear


def load_of(planner: Planner, job: Job, duty: Duty) -> Linear:
    """In kW, by step."""
    by_start = job.starts.scaled(duty.spec.fixed_kw) + job.batches.scaled(duty.spec.per_tonne)
    return planner.in_steps(planner.later(by_start, 0, job.steps - 1))


def _begins(planner: Planner, pairing: Pairing, sides: list[tuple[Job, Duty]]) -> list[tuple[Linear, int]]:
    clock, begins = planner.clock, []
    choices = ([clock.steps_in(t, f"tasks.{duty.task}.streams") for t in set(duty.spec.offsets)] for _, duty in sides)
    for offsets in product(*map(sorted, choices)):
        steps = min(job.steps - offset for (job, _), offset in zip(sides, offsets, strict=True))
        fits = 1.0 * ((np.arange(clock.length) + steps <= clock.length) & (np.arange(clock.length) >= max(offsets)))
        begins.append((planner.planned(f"{pairing.quantity} after {offsets}", fits, integer=True), steps))
        for (job, _), offset in zip(sides, offsets, strict=True):
            planner.account.constrain(begins[-1][0] - planner.later(job.starts, offset))
    return begins


def _match(spec: Batch, planner: Planner, pairing: Pairing, sides: list[tuple[Job, Duty]], area: Linear) -> Match:
    account, exchanger = planner.account, spec.exchangers[pairing.exchanger]
    begins, steps = _begins(planner, pairing, sides), np.arange(len(account.timeline))
    is_active = summed([planner.later(starts, 0, lasting - 1) for starts, lasting in begins])
    most = min(duty.spec.fixed_kw + duty.spec.per_tonne * job.largest for job, duty in sides)
    most = min(most, pairing.kw_per_m2 * (exchanger.size.existing + exchanger.size.most_added))
    heat = account.columns(pairing.quantity, steps, upper=most)
    account.constrain(heat - planner.in_steps(is_active).scaled(most))
    account.constrain(heat - area.repeated(len(steps)).scaled(pairing.kw_per_m2))
    account.record(pairing.quantity, heat)
    account.running_cost("matches", heat, account.context.by_step(exchanger.running_cost))
    planner.cost("matches", summed([starts for starts, _ in begins]), exchanger.cost)
    if pairing.tank and pairing.tank_limit is not None:
        is_charge = pairing.cold.duty is None
        account.flow(pairing.quantity, own_carrier(pairing.tank), heat, 1.0 if is_charge else -1.0)
        # A daily schedule must also suit days on which the tank is too cold or too hot, so there the match may idle.
        is_on = planner.in_steps(is_active) if planner.clock.names == [CAMPAIGN] else None
        keep_temperature(account, pairing.tank, pairing.tank_limit, is_charge, heat, is_on)
    return Match(pairing, begins, is_active, heat)


def add_matches(spec: Batch, planner: Planner, jobs: list[Job]) -> list[Match]:
    account = planner.account
    areas = {name: invest(account, spec.exchanger(name)) for name in spec.exchangers}
    job_of = {(job.name, job.equipment): job for job in jobs}
    matches, by_place, by_duty = [], defaultdict(list), defaultdict(list)
    for pairing in pairings_of(spec, account.context.study):
        sides = [(job_of[duty.task, place], duty) for place, duty in pairing.task_sides]
        matches.append(match := _match(spec, planner, pairing, sides, areas[pairing.exchanger]))
        for side in (pairing.hot, pairing.cold):
            by_place[side.place, side.duty and side.duty.task].append(match.is_active)
        for place, duty in pairing.task_sides:
            by_duty[place, duty].append(match.heat)
    for (place, task), actives in by_place.items():
        # One partner at a time: for a task, while it runs, and for a tank, always.
        job = job_of.get((task, place)) if task else None
        running = planner.later(job.starts, 0, job.steps - 1) if job else actives[0].scaled(0.0).plus(1.0)
        account.constrain(summed(actives) - running)
    for (place, duty), heats in by_duty.items():
        account.constrain(summed(heats) - load_of(planner, job_of[duty.task, place], duty))
    return matches


def match_rows(planner: Planner, matches: list[Match], x: np.ndarray) -> list[dict]:
    """`kwh` is the mean over the days on which the match runs."""
    hours, rows = planner.clock.step_hours, []
    for match in matches:
        pairing = match.pairing
        sides = {"hot": pairing.hot.name, "cold": pairing.cold.name}
        sides |= {"hot_side": pairing.hot.place, "cold_side": pairing.cold.place}
        for starts, lasting in match.begins:
            for day_type, slot, entry in planner.rows_of(starts(x)):
                is_within = (planner.clock.slot_of_step >= entry) & (planner.clock.slot_of_step < entry + lasting)
                kwh = (
                    np.average(match.heat(x)[is_within], weights=planner.account.timeline.weight[is_within])
                    * lasting
                    * hours
                )
                times = {"start_h": slot * hours, "end_h": (slot + lasting) * hours, "kwh": kwh}
                rows.append({"day_type": day_type, "exchanger": pairing.exchanger, **sides, **times})
    return rows
