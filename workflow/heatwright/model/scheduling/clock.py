"""The time of the schedules, and how it maps onto the model's steps."""

from dataclasses import dataclass

import numpy as np

from heatwright.errors import InputError, suggest
from heatwright.model.context import Context
from heatwright.series.day_types import types_of_days
from heatwright.study.components.batch import Batch, Task

CAMPAIGN = "campaign"
IDLE = -1


@dataclass(frozen=True)
class Clock:
    """Each schedule has `length` slots. Slots are numbered through all schedules."""

    names: list[str]
    length: int
    step_hours: float
    occurrences: np.ndarray
    """How often each schedule runs in a year."""
    slot_of_step: np.ndarray
    """`IDLE` on days without a schedule."""

    @property
    def slots(self) -> int:
        return len(self.names) * self.length

    def steps_in(self, hours: float, key: str) -> int:
        steps = hours / self.step_hours
        if abs(steps - round(steps)) > 1e-9:
            raise InputError(f"{hours:g} h is not a whole number of steps", "Change it, or shorten 'time.step'.", [key])
        return round(steps)

    def point(self, hours: float, key: str) -> int:
        if hours > self.length * self.step_hours:
            raise InputError(f"{hours:g} h lies after the end of the schedule", "Give an earlier time.", [key])
        return self.steps_in(hours, key)

    def possible_starts(self, name: str, task: Task, equipment: str | None) -> tuple[int, np.ndarray]:
        """The steps that a task lasts, and 1 for each slot of a schedule in which it may begin."""
        key = f"tasks.{name}"
        steps = self.steps_in(task.duration, f"{key}.duration")
        first, last = (self.point(t, f"{key}.window") for t in task.window) if task.window else (0, self.length)
        if equipment and self.names != [CAMPAIGN]:
            # The next day may begin with a batch of its own.
            cleaning = self.steps_in(task.equipment[equipment].cleaning, f"{key}.equipment.{equipment}.cleaning")
            last = min(last, self.length - cleaning)
        if first + steps > last:
            raise InputError("the task does not fit into its window or schedule", "Allow it more time.", [key])
        slots = np.arange(self.length)
        return steps, 1.0 * ((slots >= first) & (slots + steps <= last))


def _daily(spec: Batch, context: Context) -> Clock:
    timeline, calendar = context.timeline, context.timeline.calendar
    types, length = types_of_days(context.study, calendar), timeline.steps_per_day
    known = list(context.study.time.day_types or dict.fromkeys(types))
    for name in spec.days:
        if name not in known:
            raise InputError(f"'{name}' is not under 'time.day_types'", suggest(name, known), ["days"])
    names = [name for name in known if name in types and (name in spec.days or not spec.days)]
    day, slot = np.divmod(timeline.position, length)
    # Schedules follow the site's clock, while the calendar's days do not move for summer time.
    noon = calendar.local[day * length + length // 2]
    shift = np.round((noon.hour + noon.minute / 60) / calendar.step_hours).to_numpy().astype(int) - length // 2
    number = np.array([names.index(name) if name in names else IDLE for name in types])[day]
    slots = np.where(number == IDLE, IDLE, number * length + (slot + shift) % length)
    occurrences = np.array([(types == name).sum() for name in names]) * timeline.repeats
    return Clock(names, length, calendar.step_hours, occurrences, timeline.each_year(slots))


def clock_of(spec: Batch, context: Context) -> Clock:
    timeline, time = context.timeline, context.study.time
    if (timeline.length != 1).any():
        raise InputError("tasks need steps of equal length", "Remove the segments or slices under 'time'.")
    if time.campaign is None or time.day_types or isinstance(time.typical_days, int):
        return _daily(spec, context)
    if spec.days:
        raise InputError("names types of days, but there are none", "Give 'time.day_types'.", ["days"])
    slots = timeline.each_year(np.arange(timeline.slots))
    return Clock([CAMPAIGN], timeline.slots, timeline.calendar.step_hours, np.array([timeline.repeats]), slots)
