"""Schema of the `time` section."""

from datetime import date
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from heatwright.study.fields import Hours, KeyProblem, Name, Spec, Unit

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Year = Annotated[int, Field(ge=1900, le=2200)]
DayCount = Annotated[int, Field(ge=0, le=31)]


class DayType(Spec):
    """A kind of day. Each day is of the first type that takes it."""

    weekdays: tuple[Weekday, ...] = WEEKDAYS
    """The days of the week that it may fall on."""
    dates: tuple[date, ...] = ()
    """If given, it falls only on these."""
    per_month: DayCount | Annotated[tuple[DayCount, ...], Field(min_length=12, max_length=12)] | None = None
    """Only this many days in each month: one number or twelve. Weekdays are used up in the order given."""


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-9


class Campaign(Spec):
    """A short stretch of time that stands for the whole year."""

    length: Annotated[Hours, Field(le=8784)]
    """How long it lasts, such as 8 h or 1 week."""
    start: date | None = None
    """Its first day, from midnight; 1 January by default."""
    operating_hours: Annotated[float, Field(gt=0, le=8784), Unit("h per year")] = 8760.0
    """The hours of the year that it stands for."""


class Time(Spec):
    """The calendar, and how finely the design model follows it."""

    year: Year
    """The calendar year of the series. A horizon repeats it."""
    step: Hours = 1.0
    """The length of a step, from 15 min to 24 h."""
    typical_days: int | Literal["auto", "all"] = "auto"
    """How many clustered days stand for the year. Days with peak loads come on top."""
    duration_error: Annotated[float, Field(gt=0, lt=1), Unit("")] = 0.03
    """`auto` adds days until each series' duration curve has a smaller RMS error, as a share of its range."""
    segments: Annotated[int, Field(ge=1)] | None = None
    """Merges similar neighbouring steps of each typical day into this many."""
    slices: Annotated[float, Field(ge=0, lt=1), Unit("")] | None = None
    """Merges each day's steps into the fewest slices that follow each series within this share, such as 10 %."""
    day_types: dict[Name, DayType] = Field(default_factory=dict)
    """A production calendar. Instead of clustering, the mean day of each type in each month stands for the year."""
    extreme_days: tuple[date, ...] = ()
    """Further days to keep as they are."""
    campaign: Campaign | None = None
    """Model only this stretch, instead of a year."""

    @field_validator("typical_days", mode="before")
    @classmethod
    def _days_or_word(cls, value: Any) -> Any:
        if value in ("auto", "all") or (type(value) is int and value >= 1):
            return value
        raise ValueError(f"'{value}' is not understood. Give a number of days, 'auto' or 'all'.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (0.25 <= self.step <= 24 and _is_whole(24 / self.step) and _is_whole(self.step * 60)):
            raise KeyProblem("step", "must divide a day and be at least 15 min. Try 15 min, 30 min, 1 h or 2 h.")
        if self.day_types and (isinstance(self.typical_days, int) or self.segments):
            raise KeyProblem("day_types", "take the place of clustering. Remove 'typical_days' and 'segments'.")
        if self.day_types and self.campaign and not _is_whole(self.campaign.length / 24):
            raise KeyProblem("day_types", "need a campaign of whole days. Remove one of them.")
        if self.segments and self.typical_days == "all":
            raise KeyProblem("segments", "needs typical days. Remove it, or give a number of 'typical_days'.")
        if self.slices is not None and (self.segments or (self.campaign and not _is_whole(self.campaign.length / 24))):
            raise KeyProblem("slices", "needs whole days without 'segments'. Remove one, or change the campaign.")
        if self.campaign and not _is_whole(self.campaign.length / self.step):
            raise KeyProblem("campaign.length", "is not a whole number of steps. Change it, or 'step'.")
        if self.campaign and isinstance(self.typical_days, int) and not _is_whole(self.campaign.length / 24):
            raise KeyProblem("typical_days", "needs a campaign of whole days. Remove it.")
        return self
