"""Schema of the `series` and `site` sections."""

from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, model_validator

from heatwright.errors import suggest
from heatwright.study.fields import InputPath, Number, Spec, Unit

WEATHER_PREFIX = "weather."
WEATHER_UNITS = {"ghi": "kW/m2", "dni": "kW/m2", "dhi": "kW/m2", "temp_air": "K", "wind_speed": "m/s"}


def _known_timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"unknown time zone '{name}'. {suggest(name, sorted(available_timezones()), 5)}") from None
    return name


Timezone = Annotated[str, AfterValidator(_known_timezone)]


class SeriesSpec(Spec):
    """Values through the year, from a file or from a pattern."""

    file: InputPath | None = None
    """A table of values. The path is relative to the study file."""
    column: str | None = None
    """The column to read, where the file has several."""
    unit: str | None = None
    """The unit of the values, where the file does not state it."""
    daily: tuple[Number, ...] | None = None
    """Values of equal length that fill each day on the site's clock."""
    values: tuple[Number, ...] | None = None
    """Values for consecutive steps, repeated until the year is full."""
    mean: str | float | dict[int, str | float] | None = None
    """Scales the series to this mean, which may follow the years."""
    growth: Annotated[float, Field(gt=-1), Unit("")] = 0.0
    """Yearly growth, compounded from the first year of the horizon."""


class WeatherSpec(Spec):
    """A weather year. A bare path stands for `{file: path}`."""

    file: InputPath | None = None
    """The weather file. The path is relative to the study file."""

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
