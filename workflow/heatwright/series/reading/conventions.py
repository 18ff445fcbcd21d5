"""What the text around a table says about its place and its clock."""

import re
from dataclasses import dataclass, replace
from datetime import tzinfo

from heatwright.series.reading.stamps import HOUR
from heatwright.series.reading.table import Column, Table
from heatwright.series.reading.zones import fixed_zone, zone_named_in

_NUMBER = r"([-+]?\d+(?:[.,]\d+)?)"


@dataclass(frozen=True)
class Conventions:
    """`marks` is the point of its interval that a stamp marks. The sunshine lies `sun_lag` seconds after its stamp."""

    provider: str | None = None
    zone: tzinfo | None = None
    marks: str | None = None
    sun_lag: int = 0
    latitude: float | None = None
    longitude: float | None = None


def conventions_of(table: Table) -> Conventions:
    text = "\n".join(table.about)
    latitude = _value(text, r'\blat(?:itude)?\b(?: \([^)]*\))?"?[:=, ]+"?', 90)
    longitude = _value(text, r'\blon(?:gitude)?\b(?: \([^)]*\))?"?[:=, ]+"?', 180)
    found = Conventions(zone=_stated_zone(text), latitude=latitude, longitude=longitude)
    if re.search(r"PVGIS|^Latitude \(decimal degrees\)", text, re.MULTILINE):  # samples of an instant
        lag = _value(text, r"irradiance.time.offset(?: \(h\))?[:, ]+", 1) or 0.0
        return replace(found, provider="PVGIS", zone=fixed_zone(0), marks="middle", sun_lag=round(lag * HOUR))
    if re.search(r"^Source: (NSRDB|TMY|PSM)", text, re.MULTILINE):
        hours = _value(text, r"^Time Zone: ", 14)
        return replace(
            found, provider="NSRDB", zone=None if hours is None else fixed_zone(hours * HOUR), marks="middle"
        )
    if "NASA/POWER" in text:
        if re.search(r"\bLST\b", text) and longitude is not None:  # solar time, in whole hours
            found = replace(found, zone=fixed_zone(round(longitude / 15) * HOUR))
        return replace(found, provider="NASA POWER", marks="start")
    if (offset := _value(text, r"^utc_offset_seconds: ", 14 * HOUR)) is not None:
        # One offset holds all through the file, and radiation is the mean of the preceding interval.
        sunny = any(re.search("radiation|irradiance", column.name) for column in table.columns)
        return replace(found, provider="Open-Meteo", zone=fixed_zone(offset), marks="end" if sunny else "start")
    if table.find("Dry-bulb") and (station := re.match(rf"\d{{6}}, .*, {', '.join([_NUMBER] * 4)}$", text, re.M)):
        hours, latitude, longitude, _ = (float(part.replace(",", ".")) for part in station.groups())
        if abs(hours) <= 14:
            return Conventions("TMY3", fixed_zone(hours * HOUR), "end", 0, latitude, longitude)
    return found


def _value(text: str, before: str, limit: float) -> float | None:
    match = re.search(before + _NUMBER + r"(?: ?° ?([NSEW])\b| ([NSEW])\b)?", text, re.IGNORECASE | re.MULTILINE)
    if not match:
        return None
    value = float(match[1].replace(",", ".")) * (-1 if (match[2] or match[3]) in ("S", "W") else 1)
    return value if abs(value) <= limit else None


def _stated_zone(text: str) -> tzinfo | None:
    """A zone stated for the data. The time of an export, such as "Created 10:00 UTC", says nothing about it."""
    pattern = (
        r"(?:time[ _]?(?:zone|standard)|zeitzone)\W+(.+)|\b(?:times?|time ?stamps|dates|zeiten)\b.* (?:in|are) (.+)"
    )
    matches = re.finditer(pattern, text, re.IGNORECASE)
    return next(filter(None, (zone_named_in(match[1] or match[2]) for match in matches)), None)


def zone_of_column(table: Table, column: Column) -> tzinfo | None:
    """The zone in a column's header, or in a remark such as "time in UTC"."""
    pattern = re.compile(rf"(?:^|[:,] +){re.escape(column.name)} in ([^,]+)", re.IGNORECASE)
    remarks = [match[1] for line in table.about if (match := pattern.search(line))]
    return next(filter(None, map(zone_named_in, [column.header, *column.labels, *remarks])), None)
