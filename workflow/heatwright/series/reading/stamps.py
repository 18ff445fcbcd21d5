"""Dates, times of day and intervals as text, to numbers. Nothing here knows a time zone's rules."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

HOUR, DAY = 3600, 86400
FIRST_YEAR, LAST_YEAR = 1900, 2200

_MONTH_NAMES = (
    "jan jän ene|feb fév fev|mar mär mrz mrt|apr avr abr|may mai maj mei|jun juin|jul juil|aug aoû ago|sep|oct okt|nov"
    "|dec dez déc des dic"
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}
_ZONE_HOURS |= {"EET": 2, "EEST": 3}
_WORD = r"[^\W\d_]{3,9}\.?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d\d?\.?[- ]{_WORD}[- ](?:\d{{4}}|\d\d)|{_WORD} \d\d?,? \d{{4}}|(?:19|20)\d\d[01]\d[0-3]\d|\d{{4}}-\d\d"
)
_CLOCK = r"\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?|\d\d? ?[AP]M|\d\d(?:\d\d){0,2}"
_ZONE = rf"(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?|\(?(?:{'|'.join(_ZONE_HOURS)})\)?"
_STAMP = re.compile(rf"(?:[^\W\d_]{{2,10}}\.?,? )??({_DATE})(?:(?:, |[T :_])?({_CLOCK})(?: UHR)? ?({_ZONE})?)?")
_TIME_OF_DAY = re.compile(rf"(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?|\d\d? ?[AP]M)(?: UHR)? ?({_ZONE})?")
_HOUR_RANGE = re.compile(r"(\d\d?(?::\d\d){0,2}) ?- ?(\d\d?(?::\d\d){0,2})")
_UNTIL = re.compile(r" (?:-|TO|BIS) |(?<=[Z\d])/(?=\d{4}-)")


class Stamp(NamedTuple):
    """`date` is still text, as its order is decided for the whole column. The rest is in seconds."""

    date: str | None
    seconds: int | None
    offset: int | None = None


@dataclass(frozen=True)
class Span:
    start: Stamp
    end: Stamp | None = None


def parse_span(text: str) -> Span | None:
    """A stamp, a time of day, or an interval of either in one cell."""
    if len(text) > 100:
        return None
    text = " ".join(text.upper().replace("–", "-").split())
    if hours := _HOUR_RANGE.fullmatch(text):
        first, last = _seconds(hours[1]), _seconds(hours[2])
        return None if first is None or last is None else Span(Stamp(None, first), Stamp(None, last))
    stamps = [_parse_stamp(part) for part in _UNTIL.split(text)]
    if len(stamps) > 2 or stamps[0] is None or stamps[-1] is None:
        return None
    return Span(stamps[0], stamps[1] if len(stamps) == 2 else None)


def looks_like_time(text: str) -> bool:
    return parse_span(text) is not None


def _parse_stamp(text: str) -> Stamp | None:
    if match := _STAMP.fullmatch(text):
        day, clock, zone = match.groups()
    elif match := _TIME_OF_DAY.fullmatch(text):
        day, (clock, zone) = None, match.groups()
    else:
        return None
    seconds = _seconds(clock) if clock else None
    return None if clock and seconds is None else Stamp(day, seconds, _offset(zone) if zone else None)


@lru_cache(maxsize=4096)
def _seconds(clock: str) -> int | None:
    digits = clock.rstrip(" APM")
    parts = re.findall(r"\d\d?", digits) if digits.isdigit() else re.split(r"[:.,]", digits)
    hour, minute, second = (int(part) for part in [*parts, "0", "0"][:3])
    if clock.endswith("M"):
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if clock.endswith("PM") else 0)
    seconds = hour * HOUR + minute * 60 + second
    return seconds if minute < 60 and second < 60 and seconds <= DAY else None


@lru_cache(maxsize=256)
def _offset(zone: str) -> int:
    if match := re.search(r"([-+])(\d\d):?(\d\d)?", zone):
        return (1 if match[1] == "+" else -1) * (int(match[2]) * HOUR + int(match[3] or 0) * 60)
    return _ZONE_HOURS[zone.strip("()")] * HOUR


def depends_on_order(text: str) -> bool:
    """Whether a date begins with a day and a month as numbers."""
    return re.match(r"\d\d?[-/.]\d", text) is not None


def parse_date(text: str, day_first: bool) -> date | None:
    parts = re.findall(r"\d+|[^\W\d_]+", text.lower())
    if len(parts) == 1:
        year, month, day = text[:4], text[4:6], text[6:]
    elif len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = [*parts, "1"][:3]
    elif parts[0].isdigit() and (day_first or not parts[1].isdigit()):
        day, month, year = parts
    else:
        month, day, year = parts
    number = int(month) if month.isdigit() else _MONTHS.get(month[:4], _MONTHS.get(month[:3], 0))
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    try:
        return date(full_year, number, int(day)) if FIRST_YEAR <= full_year <= LAST_YEAR else None
    except ValueError:
        return None
