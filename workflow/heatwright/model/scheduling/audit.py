"""Checks a reported schedule against its recipe, batch by batch."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from heatwright.model.books import Books
from heatwright.model.scheduling.clock import CAMPAIGN, IDLE, Clock
from heatwright.model.scheduling.pairings import Duty, pairings_of
from heatwright.model.tanks import audit_temperature
from heatwright.study.components.batch import Batch, Range, Use
from heatwright.study.fields import own_carrier


class ScheduleAudit:
    def __init__(self, spec: Batch, books: Books, clock: Clock) -> None:
        self.spec, self.books, self.clock = spec, books, clock
        self.batches = books.table("schedule").fillna({"batch_t": 0.0})
        self.yearly = dict(zip(clock.names, clock.occurrences, strict=True))

    def by_step(self, rows: pd.DataFrame, amounts: Any = 1.0, first_only: bool = False) -> np.ndarray:
        """The sum of `amounts` over the rows that run in each step."""
        clock, slots = self.clock, np.zeros(self.clock.slots + 1)
        for row, amount in zip(rows.itertuples(), np.broadcast_to(amounts, len(rows)), strict=True):
            first, last = (
                clock.names.index(row.day_type) * clock.length + round(t / clock.step_hours)
                for t in (row.start_h, row.end_h)
            )
            slots[first : first + 1 if first_only else last] += amount
        return slots[np.where(clock.slot_of_step == IDLE, clock.slots, clock.slot_of_step)]

    def of_task(self, name: str, equipment: str | None = None) -> pd.DataFrame:
        rows = self.batches[self.batches["task"] == name]
        return rows if equipment is None else rows[rows["equipment"] == equipment]

    def load(self, duty: Duty, equipment: str | None = None) -> np.ndarray:
        rows = self.of_task(duty.task, equipment)
        return self.by_step(rows, duty.spec.fixed_kw + duty.spec.per_tonne * rows["batch_t"].to_numpy())

    def _no_overlap(self, what: str, rows: pd.DataFrame, cleaning: Any = 0.0) -> None:
        for _, own in rows.assign(free_h=rows["end_h"] + cleaning).sort_values("start_h").groupby("day_type"):
            self.books.within(f"the turns on {what}", own["start_h"].to_numpy()[1:] - own["free_h"].to_numpy()[:-1])

    def _use(self, row: Any) -> Use:
        return self.spec.tasks[row.task].equipment.get(row.equipment, Use())

    def equipment(self) -> None:
        books = self.books
        for name, equipment in self.spec.equipment.items():
            sizes = [books.size(part) for part in equipment.parts(name)]
            for one, other in combinations(sizes, 2):
                books.either(f"the choice of one type of {name}", one, other)
            rows = self.batches[self.batches["equipment"] == name]
            self._no_overlap(name, rows, [self._use(row).cleaning for row in rows.itertuples()])
            for row in rows.itertuples():
                use = self._use(row)
                books.within(
                    f"a batch on {name}",
                    row.batch_t,
                    self.spec.least_batch(self.spec.tasks[row.task], name),
                    np.inf if use.max_batch is None else use.max_batch,
                )
                if self.clock.names != [CAMPAIGN]:
                    books.within(f"the last cleaning of {name}", row.end_h + use.cleaning, 0.0, 24.0)
                if sizes:
                    books.within(
                        f"the fill of {name}", row.batch_t, use.min_fill * sum(sizes), use.max_fill * sum(sizes)
                    )
                books.costs["running"] += (use.cost + use.cost_per_tonne * row.batch_t) * self.yearly[row.day_type]

    def tasks(self) -> None:
        books, tasks = self.books, self.spec.tasks
        for name, task in tasks.items():
            rows = self.of_task(name)
            first, last = task.window or (0.0, self.clock.length * self.clock.step_hours)
            books.equal(f"the duration of {name}", (rows["end_h"] - rows["start_h"]).to_numpy(), task.duration)
            books.within(f"the window of {name}", rows["start_h"].to_numpy(), first, last - task.duration)
            books.require(
                f"the equipment of {name}", not task.equipment or rows["equipment"].isin(task.equipment).all()
            )
            if not task.equipment:
                self._no_overlap(name, rows)
            for day_type in self.clock.names:
                starts = np.sort(rows.loc[rows["day_type"] == day_type, "start_h"])
                books.within(f"the count of {name}", float(len(starts)), *task.counts)
                for earlier, wait in task.after.items():
                    ends = np.sort(self.of_task(earlier).query("day_type == @day_type")["end_h"])
                    books.require(f"the batches of {name} after {earlier}", len(ends) == len(starts))
                    if len(ends) == len(starts):
                        most = np.inf if wait.max_wait is None else wait.max_wait
                        books.within(f"the wait of {name} after {earlier}", starts - ends, wait.min_wait, most)
        for line in {line for task in tasks.values() for line in task.streams}:
            self._no_overlap(
                line, self.batches[self.batches["task"].map(lambda t, n=line: n in tasks[t].streams).astype(bool)]
            )

    def _moved(self, state: str, day_type: str, side: str) -> np.ndarray:
        moved = np.zeros(self.clock.length + 1)
        for row in self.batches[self.batches["day_type"] == day_type].itertuples():
            if part := getattr(self.spec.tasks[row.task], side).get(state):
                time = (
                    (row.start_h if side == "inputs" else row.end_h) if part.delay is None else row.start_h + part.delay
                )
                moved[round(time / self.clock.step_hours)] += part.share * row.batch_t
        return moved

    def _within_ranges(self, what: str, amounts: np.ndarray, ranges: list[tuple[float, Range]]) -> None:
        lower, upper = np.zeros((2, len(amounts)))
        for time, allowed in ranges:
            lower[round(time / self.clock.step_hours)] += allowed.min
            upper[round(time / self.clock.step_hours)] += np.inf if allowed.max is None else allowed.max
        self.books.within(what, amounts, lower, upper)

    def states(self) -> None:
        books, stocks = self.books, self.books.table("stocks")
        for name, state in self.spec.states.items():
            size = books.size(part) if (part := self.spec.vessel(name)) else np.inf
            initial = (
                Range() if state.initial == "chosen" else Range.model_construct(min=state.initial, max=state.initial)
            )
            for day_type, times in self.yearly.items():
                rows = stocks[(stocks["state"] == name) & (stocks["day_type"] == day_type)].sort_values("time_h")
                received, delivered = rows["received_t"].to_numpy(), rows["delivered_t"].to_numpy()
                self._within_ranges(f"the receipts of {name}", received, [(0.0, initial), *state.receipts.items()])
                self._within_ranges(f"the deliveries of {name}", delivered, list(state.deliveries.items()))
                made, used = self._moved(name, day_type, "outputs"), self._moved(name, day_type, "inputs")
                arrived, left = np.cumsum(received + made), np.cumsum(delivered + used)
                books.equal(f"the stock of {name}", rows["stock_t"].to_numpy(), arrived - left)
                books.within(f"the stock of {name}", arrived - left, 0.0, size if state.storable else 0.0)
                if state.max_wait is not None:
                    wait = round(state.max_wait / self.clock.step_hours)
                    books.within(f"the wait of {name}", left[wait:], arrived[: max(len(arrived) - wait, 0)])
                if state.production:
                    self._within_ranges(
                        f"the production of {name}", np.array([(made - used).sum()]), [(0, state.production)]
                    )
                books.costs[f"material {name}"] -= state.price * (made - used).sum() * times
                books.costs["holding"] += (
                    state.holding_cost * (arrived - left)[:-1].sum() * self.clock.step_hours * times
                )

    def _match_times(self, matches: pd.DataFrame) -> None:
        sides = pd.concat([matches.assign(place=matches[side]) for side in ("hot_side", "cold_side")])
        for place, rows in sides.groupby("place"):
            self._no_overlap(f"the exchangers of {place}", rows)
        for row in matches.itertuples():
            self.books.costs["matches"] += self.spec.exchangers[row.exchanger].cost * self.yearly[row.day_type]

    def matched_heat(self) -> dict[Duty, np.ndarray]:
        """Checks every match, and returns the heat that matches take off each duty."""
        books, matches = self.books, self.books.table("matches")
        areas = {name: books.size(self.spec.exchanger(name)) for name in self.spec.exchangers}
        self._match_times(matches)
        matched: dict[Duty, np.ndarray] = {}
        for pairing in pairings_of(self.spec, books.context.study):
            heat, key = books.values(pairing.quantity), (pairing.exchanger, pairing.hot.name, pairing.cold.name)
            rows = matches[(matches[["exchanger", "hot", "cold"]] == key).all(axis=1)]
            books.within(
                f"the heat of {pairing.quantity}", heat, 0.0, self.by_step(rows) * areas[key[0]] * pairing.kw_per_m2
            )
            books.running_cost("matches", heat * books.context.by_step(self.spec.exchangers[key[0]].running_cost))
            for place, duty in pairing.task_sides:
                books.within(f"the heat of {pairing.quantity}", heat, 0.0, self.load(duty, place))
                matched[duty] = matched.get(duty, 0.0) + heat
                begins = {
                    (r.day_type, r.start_h + t)
                    for r in self.of_task(duty.task, place).itertuples()
                    for t in duty.spec.offsets
                }
                books.require(
                    f"the offset of {pairing.quantity}",
                    all((r.day_type, r.start_h) in begins for r in rows.itertuples()),
                )
            if pairing.tank and pairing.tank_limit is not None:
                is_charge = pairing.cold.duty is None
                into_tank = books.values(pairing.quantity, own_carrier(pairing.tank))
                books.equal(f"the flow of {pairing.quantity}", into_tank, heat if is_charge else -heat)
                audit_temperature(books, pairing.tank, pairing.tank_limit, is_charge, heat)
        return matched
