"""Schema of the `series` and `site` sections."""

import re
from datetime import date, datetime
from typing import Annotated, Any, ClassVar, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from heatwright.errors import suggest
from heatwright.study.fields import InputPath, KeyProblem, Number, Spec, Unit, as_list
from heatwright.study.time import WEEKDAYS

WEATHER_PREFIX = "weather."
WEATHER_UNITS = {"ghi": "kW/m2", "dni": "kW/m2", "dhi": "kW/m2", "temp_air": "K", "wind_speed": "m/s"}
_DAY_GROUPS = {"weekdays": WEEKDAYS[:5], "weekend": WEEKDAYS[5:]}
_DAY = r"(?:\d{4}-)?\d\d-\d\d"


def _known_timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"unknown time zone '{name}'. {suggest(name, sorted(available_timezones()), 5)}") from None
    return name


def _as_text(value: object) -> object:
    """YAML reads a column named 2021 or a day such as 2021-12-24 as something other than text."""
    if isinstance(value, bool):
        raise ValueError("YAML reads this word as true or false. Put it in quotes, like 'NO'.")
    return str(value) if isinstance(value, int | float | date) else value


def _as_seven_days(value: object) -> object:
    if isinstance(value, list | tuple):
        if not value or len(value) % 7:
            raise ValueError(f"has {len(value)} values. Give the same number for each of 7 days, such as 7 or 168.")
        size = len(value) // 7
        return {day: value[index * size : (index + 1) * size] for index, day in enumerate(WEEKDAYS)}
    if not isinstance(value, dict):
        raise ValueError("expected a list or a mapping. Write it like {weekdays: [1, 3, 1], weekend: 1}.")
    for key in value:
        if key not in WEEKDAYS and key not in _DAY_GROUPS:
            raise KeyProblem(str(key), f"unknown day. {suggest(key, [*_DAY_GROUPS, *WEEKDAYS])}")
    days = {day: value[group] for group, members in _DAY_GROUPS.items() if group in value for day in members} | value
    if missing := [day for day in WEEKDAYS if day not in days]:
        raise ValueError(f"has no values for {', '.join(missing)}. Add them; 0 stands for an idle day.")
    return {day: days[day] for day in WEEKDAYS}


def _checked_days(text: str) -> str:
    match = re.fullmatch(rf"({_DAY})(?: *(?:to|\.\.) *({_DAY}))?", text.strip())
    first, last = (match[1], match[2] or match[1]) if match else ("", "?")
    if len(first) != len(last):
        raise ValueError(f"'{text:.40}' is no date. Write it like 2021-12-24, 12-24 or 2021-07-12 to 2021-07-30.")
    try:
        ends = [date.fromisoformat(day if len(day) > 5 else f"2000-{day}") for day in (first, last)]
    except ValueError:
        raise ValueError(f"'{text}' is not in the calendar. Write the month before the day.") from None
    if len(first) > 5 and ends[0] > ends[1]:
        raise ValueError(f"'{text}' ends before it begins. Swap the dates.")
    return f"{first} to {last}"


Timezone = Annotated[str, AfterValidator(_known_timezone)]
Text = Annotated[str, BeforeValidator(_as_text)]
Day = Annotated[tuple[Number, ...], Field(min_length=1), BeforeValidator(as_list)]
Spread = Annotated[float, Field(ge=0, le=2), Unit("")]


class Holidays(Spec):
    """Days that do not follow the pattern. A bare code stands for `{country: code}`, and a list for `{dates: list}`."""

    country: Text | None = None
    """Takes this country's public holidays, such as AT, or DE-BY with a region."""
    dates: Annotated[tuple[Annotated[Text, AfterValidator(_checked_days)], ...], BeforeValidator(as_list)] = ()
    """Further days, such as `2021-12-24` or `2021-07-12 to 2021-07-30`. Without a year they recur."""
    daily: Day | None = None
    """The values on these days; by default Sunday's from `weekly`."""

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, data: Any) -> Any:
        if isinstance(data, str | bool):
            return {"country": data}
        return {"dates": data} if isinstance(data, list) else data


class Scatter(Spec):
    """Seeded random factors with a mean of 1, which make a pattern vary as measured values do."""

    hourly: Spread = 0.0
    """Relative standard deviation of the factor that changes each hour."""
    daily: Spread = 0.0
    """Relative standard deviation of the factor that changes each day."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    """Series with the same seed vary together."""


class FileSpec(Spec):
    """How to read a file. The keys after `file` are needed only where the file leaves something open."""

    file: InputPath | None = None
    """The file to read. The path is relative to the study file."""
    sheet: Text | None = None
    """The sheet of a workbook that has several tables."""
    where: dict[Text, Text] = Field(default_factory=dict)
    """Keeps only the rows with these values, such as `{Area: BZN|FI}`."""
    time_column: Text | None = None
    """The column with the dates, where there are several."""
    timezone: Timezone | None = None
    """The zone of time stamps that name none; by default what the file shows, or else the site's."""
    daylight_saving: bool | None = None
    """Whether the stamps follow summer time; by default what the file shows at the clock changes."""
    stamps: Literal["start", "middle", "end"] | None = None
    """Which point of its interval a time stamp marks; by default what the file shows, or else the start."""
    day_first: bool | None = None
    """Whether 01/02/2024 is 1 February."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where all numbers look like 1.234."""
    encoding: str | None = None
    """The encoding of a text file, such as cp1250."""
    step: Annotated[float, Field(ge=1 / 3600, le=8784), Unit("h")] | None = None
    """The time that each row, or each of `values`, stands for."""
    start: datetime | None = None
    """When the first row of a file without dates begins, on the site's clock."""
    max_gap: Annotated[float, Field(ge=0, le=8784), Unit("h")] | None = None
    """The longest gap to fill by interpolation. By default 4 h, but no blank price and at most a tenth of the time."""

    _sources: ClassVar[tuple[str, ...]] = ("file", "download")
    _needs: ClassVar[dict[str, tuple[str, ...]]] = {
        **dict.fromkeys(("sheet", "where", "time_column", "timezone", "daylight_saving", "stamps"), ("file",)),
        **dict.fromkeys(("day_first", "decimal", "encoding", "step", "start"), ("file",)),
        "max_gap": ("file", "download"),
    }

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        given = [key for key in self._sources if getattr(self, key) is not None]
        if len(given) != 1:
            found = f"has both '{given[0]}' and '{given[1]}'" if given else "has no values"
            raise ValueError(f"{found}. Give exactly one of: {', '.join(self._sources)}.")
        for key, sources in self._needs.items():
            default = type(self).model_fields[key].get_default(call_default_factory=True)
            if given[0] not in sources and getattr(self, key) != default:
                raise KeyProblem(key, f"has no effect on '{given[0]}'. Remove it, or use '{sources[0]}'.")
        return self


class SeriesSpec(FileSpec):
    """Values through the year, from a file, a download or a pattern."""

    column: Text | None = None
    """The column to read, where the file has several."""
    unit: str | None = None
    """The unit of the values, where the file does not state it. Energy per interval becomes power."""
    cumulative: bool | None = None
    """Whether the values are the readings of a counter, whose differences are wanted."""
    repeat: bool = False
    """The file holds one day or one week, which stands for the year."""
    align: Literal["weekday", "date", "none"] | None = None
    """How a file of another year is moved onto the study's: by default by weekday, and weather or yields by date."""
    download: Literal["energy-charts"] | None = None
    """Fetches day-ahead prices for `bidding_zone`."""
    bidding_zone: Annotated[Text, Field(pattern=r"^[A-Za-z0-9()-]{2,30}$")] | None = None
    """The market to download, such as DE-LU, AT or NO2."""
    year: Annotated[int, Field(ge=2000, le=2100)] | None = None
    """The year to download; by default the study's."""
    daily: Day | None = None
    """Values of equal length that fill each day on the site's clock."""
    weekly: Annotated[dict[str, Day], BeforeValidator(_as_seven_days)] | None = None
    """A list that fills the week from Monday, or a day's values for `weekdays`, `weekend` and `mon` to `sun`."""
    values: Day | None = None
    """Values for consecutive steps, repeated until the year is full."""
    holidays: Holidays | None = None
    """Public holidays and shutdowns in a `daily` or `weekly` pattern."""
    monthly: Annotated[tuple[Annotated[Number, Field(ge=0)], ...], Field(min_length=12, max_length=12)] | None = None
    """A factor for each month from January."""
    scatter: Scatter | None = None
    """Random variation. Results mark such a series as generated."""
    generated: bool = False
    """Marks values that were made up rather than measured."""
    exchange_rate: Annotated[float, Field(gt=0), Unit("")] | None = None
    """The study's currency per unit of the series' currency."""
    per: Text | None = None
    """Divides the values by a quantity: `1 kW` turns the output of a 1 kW plant into a pure number."""
    total: Text | None = None
    """Scales the series to this amount in a whole year, such as `12 GWh`."""
    mean: str | float | dict[int, str | float] | None = None
    """Scales the series to this mean, which may follow the years."""
    growth: Annotated[float, Field(gt=-1), Unit("")] = 0.0
    """Yearly growth, compounded from the first year of the horizon."""

    _sources: ClassVar[tuple[str, ...]] = ("file", "download", "daily", "weekly", "values")
    _needs: ClassVar[dict[str, tuple[str, ...]]] = FileSpec._needs | {
        **dict.fromkeys(("column", "cumulative", "repeat"), ("file",)),
        **dict.fromkeys(("bidding_zone", "year"), ("download",)),
        "step": ("file", "values"),
        "align": ("file", "download"),
        "holidays": ("weekly", "daily"),
    }

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        if self.total is not None and self.mean is not None:
            raise KeyProblem("total", "and 'mean' both scale the series. Keep one of them.")
        if self.download and not self.bidding_zone:
            raise KeyProblem("bidding_zone", "is needed for a download. Write it like DE-LU.")
        if self.holidays and self.daily and self.holidays.daily is None:
            raise KeyProblem("holidays", "needs its own 'daily' values. Write it like {country: AT, daily: 0}.")
        return self


class WeatherSpec(FileSpec):
    """A weather year. A bare path stands for `{file: path}`."""

    download: Literal["pvgis"] | None = None
    """Fetches a typical year for the site's latitude and longitude."""
    columns: dict[Literal["ghi", "dni", "dhi", "temp_air", "wind_speed"], Text] = Field(default_factory=dict)
    """The columns of a plain table whose names are not recognised, such as `{ghi: Pyranometer}`."""

    _needs: ClassVar[dict[str, tuple[str, ...]]] = FileSpec._needs | {"columns": ("file",)}

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class Site(Spec):
    """Where the plant is."""

    timezone: Timezone = "UTC"
    """The plant's clock, such as Europe/Oslo."""
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    """Degrees north; by default from the weather file."""
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    """Degrees east; by default from the weather file."""
    weather: WeatherSpec | None = None
    """The weather for solar components and for series such as `weather.temp_air`."""
