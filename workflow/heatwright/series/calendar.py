"""The grid of equal steps on which all of a study's series lie."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd


@dataclass(frozen=True)
class Calendar:
    """Equal steps in real time from local midnight on `start`, through a year or a shorter campaign.

    A year has 8760 or 8784 hours, so the days of the clock changes have 23 and 25.
    """

    start: date
    hours: float
    step_hours: float
    timezone: str

    @classmethod
    def of_year(cls, year: int, step_hours: float = 1.0, timezone: str = "UTC") -> "Calendar":
        days = (date(year + 1, 1, 1) - date(year, 1, 1)).days
        return cls(date(year, 1, 1), 24.0 * days, step_hours, timezone)

    @property
    def steps(self) -> int:
        return round(self.hours / self.step_hours)

    @cached_property
    def utc(self) -> pd.DatetimeIndex:
        """The start of each step."""
        first = pd.Timestamp(self.start).tz_localize(self.timezone, ambiguous=True, nonexistent="shift_forward")
        step = pd.Timedelta(seconds=round(self.step_hours * 3600))
        return pd.date_range(first.tz_convert("UTC"), periods=self.steps, freq=step, name="time").as_unit("s")

    @cached_property
    def local(self) -> pd.DatetimeIndex:
        """The start of each step on the site's clock."""
        return self.utc.tz_convert(self.timezone)
