"""The steps of a model: how long each lasts, how often it counts, and where it lies in the calendar."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from heatwright.series.calendar import Calendar
from heatwright.series.totals import keeping_totals


@dataclass(frozen=True, eq=False)
class Timeline:
    """One type for a full year, typical days, segments and a campaign, repeated for each year of a horizon.

    A *slot* is a step of one year. It takes its values from `length` calendar steps that begin at `position`,
    and stands for every calendar step that `slot_of` maps to it. Slots are grouped into *periods*, the typical days.
    The model's *steps* are the slots of the first year, then those of the second, and so on.
    """

    calendar: Calendar
    slot_of: np.ndarray
    position: np.ndarray
    length: np.ndarray
    period: np.ndarray
    is_chronological: bool = False
    years: tuple[int, ...] = (0,)
    discount: tuple[float, ...] = (1.0,)
    repeats: float = 1.0
    """How often the calendar counts in a year; above 1 for a campaign."""
    is_averaged: bool = False
    """Whether a slot takes the mean of all that it stands for, rather than the values at its position."""

    @classmethod
    def chronological(cls, calendar: Calendar) -> "Timeline":
        slots = np.arange(calendar.steps)
        return cls(calendar, slots, slots, np.ones_like(slots), slots // round(24 / calendar.step_hours), True)

    def over(self, years: tuple[int, ...], discount: tuple[float, ...], repeats: float) -> "Timeline":
        return replace(self, years=years, discount=discount, repeats=repeats)

    def __len__(self) -> int:
        return self.slots * len(self.years)

    @property
    def slots(self) -> int:
        return len(self.position)

    @property
    def periods(self) -> int:
        return int(self.period[-1]) + 1

    @property
    def steps_per_day(self) -> int:
        return round(24 / self.calendar.step_hours)

    def each_year(self, by_slot: np.ndarray) -> np.ndarray:
        return np.tile(by_slot, len(self.years))

    def numbered_through(self, numbers: np.ndarray, count: int) -> np.ndarray:
        """One year's numbers below `count`, continued through all years."""
        return (numbers + count * np.arange(len(self.years))[:, None]).ravel()

    @cached_property
    def year_index(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.years)), self.slots)

    @cached_property
    def hours(self) -> np.ndarray:
        """The length of each step, which is what a store integrates."""
        return self.each_year(self.length * self.calendar.step_hours)

    @cached_property
    def weight(self) -> np.ndarray:
        """How often each step occurs in its year, which is what costs and emissions count."""
        return self.each_year(np.bincount(self.slot_of, minlength=self.slots) / self.length * self.repeats)

    @cached_property
    def step_period(self) -> np.ndarray:
        return self.numbered_through(self.period, self.periods)

    @cached_property
    def sequence(self) -> np.ndarray:
        """The step that stands for each calendar step of the whole horizon, in real order."""
        return self.numbered_through(self.slot_of, self.slots)

    @cached_property
    def day_periods(self) -> np.ndarray:
        """The period that stands for each day of the whole horizon."""
        return self.numbered_through(self.period[self.slot_of[:: self.steps_per_day]], self.periods)

    @cached_property
    def month_of(self) -> np.ndarray:
        """The billing month of each calendar step, from 0. A campaign is billed as one month that repeats."""
        months = self.calendar.local.month.to_numpy() - 1
        return months if self.calendar.hours >= 8760 else np.zeros_like(months)

    @property
    def months(self) -> int:
        return int(self.month_of.max()) + 1

    def month_groups(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Steps that occur in the very same months form a group.

        Returns each step's group, and then each pair of a month of the horizon and a group that occurs in it.
        """
        occurs = np.zeros((self.slots, self.months), dtype=bool)
        occurs[self.slot_of, self.month_of] = True
        _, first, group = np.unique(occurs @ 2 ** np.arange(self.months), return_index=True, return_inverse=True)
        groups, months = np.nonzero(occurs[first])
        through = self.numbered_through
        return through(group, len(first)), through(months, self.months), through(groups, len(first))

    @property
    def blocks(self) -> tuple[np.ndarray, int]:
        """Each step's block in a decomposition, and the blocks in a year. Typical days split by year only."""
        if not self.is_chronological:
            return self.year_index, 1
        return self.numbered_through(self.month_of[self.position], self.months), self.months

    def exact_days(self) -> set[int]:
        """The days of the calendar that stand for themselves alone, step by step."""
        is_exact = np.bincount(self.slot_of)[self.slot_of] == 1
        return set(np.flatnonzero(is_exact.reshape(-1, self.steps_per_day).all(axis=1)).tolist())

    def describe(self, step: int) -> str:
        """A step's place in the calendar, for messages."""
        year, slot = divmod(step, self.slots)
        text = f"{self.calendar.local[self.position[slot]]:%Y-%m-%d %H:%M}"
        return text if self.years == (self.calendar.start.year,) else f"{text} (as repeated in {self.years[year]})"

    def reduce(self, values: np.ndarray) -> np.ndarray:
        """Calendar values as values by slot, with the year's total kept and no value beyond the year's range."""
        if self.is_chronological:
            return values
        if self.is_averaged:
            return np.bincount(self.slot_of, values) / np.bincount(self.slot_of)
        sums = np.concatenate([[0.0], np.cumsum(values)])
        means = (sums[self.position + self.length] - sums[self.position]) / self.length
        picked = np.where(self.length == 1, values[self.position], means.clip(values.min(), values.max()))
        return keeping_totals(picked, values, self.slot_of, self.period)

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "step": np.arange(len(self)),
                "year": np.array(self.years)[self.year_index],
                "time": self.calendar.utc[self.each_year(self.position)],
                "period": self.each_year(self.period),
                "hours": self.hours,
                "weight": self.weight,
            }
        )
