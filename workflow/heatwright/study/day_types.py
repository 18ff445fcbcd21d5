"""Schema of a production calendar."""

from datetime import date
from typing import Annotated, Literal, get_args

from pydantic import Field

from heatwright.study.fields import Spec

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
DayCount = Annotated[int, Field(ge=0, le=31)]


class DayType(Spec):
    """A kind of day. Each day is of the first type that takes it."""

    weekdays: tuple[Weekday, ...] = WEEKDAYS
    """The days of the week that it may fall on."""
    dates: tuple[date, ...] = ()
    """If given, it falls only on these."""
    per_month: DayCount | Annotated[tuple[DayCount, ...], Field(min_length=12, max_length=12)] | None = None
    """Only this many days in each month: one number or twelve. Weekdays are used up in the order given."""
