"""Wall-clock times to UTC, and which clock a file's stamps prove. Times are seconds since 1970."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from heatwright.series.reading.stamps import DAY, HOUR

_EPOCH = datetime(1970, 1, 1)
# Europe changes its clocks at one instant, so the hour that is skipped or repeated tells these zones apart.
_TELLTALE_ZONES = ("CET", "WET", "EET")
_ABBREVIATIONS = {"CES?T|MES?Z": "CET", "EES?T|OES?Z": "EET", "WET|BST": "WET"}


def wall_time(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=int(seconds))


def show(instant: float, zone: tzinfo) -> str:
    return f"{wall_time(instant).replace(tzinfo=UTC).astimezone(zone):%Y-%m-%d %H:%M}"


def show_duration(seconds: float) -> str:
    if seconds > 2 * DAY:
        return f"{seconds / DAY:.4g} days"
    return f"{seconds / HOUR:.4g} h" if seconds >= HOUR else f"{seconds / 60:.4g} min"


def fixed_zone(offset_seconds: float) -> tzinfo:
    return timezone(timedelta(seconds=round(offset_seconds)))


def standard_offset(zone: tzinfo, year: int) -> int:
    """The offset from UTC in winter, in either hemisphere."""
    return min(_offset_at(zone, datetime(year, month, 1)) for month in (1, 7))


def zone_named_in(text: str) -> tzinfo | None:
    if match := re.search(r"(?<![A-Z])(?:UTC|GMT) ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?(?!\d)", text.upper()):
        return fixed_zone(int(f"{match[1]}1") * (int(match[2]) * HOUR + int(match[3] or 0) * 60))
    if match := re.search(r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[\w/]+", text, re.IGNORECASE):
        try:
            return ZoneInfo(match[0].title())
        except (KeyError, ValueError, OSError):
            pass
    text = re.sub(r"(?<=[a-z])(?=UTC|CET)", " ", text).upper()
    for pattern, name in _ABBREVIATIONS.items():
        if re.search(rf"(?<![A-Z])({pattern})(?![A-Z])", text):
            return ZoneInfo(name)
    return UTC if re.search(r"(?<![A-Z])(DATETIME|TIME|HOUR)?(UTC|GMT)(?![A-Z])", text) else None


def _offset_at(zone: tzinfo, moment: datetime) -> int:
    return int((zone.utcoffset(moment) or timedelta()).total_seconds())


def offsets(wall: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """Each time's offset before and after a clock change. It falls in a repeated hour, and rises in a skipped one."""
    days, day_of = np.unique(wall // DAY, return_inverse=True)
    morning, night = (
        np.array([_offset_at(zone, wall_time(day * DAY + edge)) for day in days], dtype=np.int64)
        for edge in (-2 * HOUR, DAY + 2 * HOUR)
    )
    before, after = morning[day_of], morning[day_of]
    for row in np.flatnonzero((morning != night)[day_of]):
        moment = wall_time(wall[row])
        before[row], after[row] = _offset_at(zone, moment), _offset_at(zone, moment.replace(fold=1))
    return before, after


@dataclass(frozen=True)
class Clock:
    """`late` is for end stamps that keep their interval's offset: 02:00 in spring, where the wall shows 03:00."""

    zone: tzinfo
    late: bool = False

    def offsets(self, wall: np.ndarray) -> np.ndarray:
        """Offsets for times in the order of their rows: a repeated time is summer time at first. NaN if skipped."""
        before, after = offsets(wall - self.late, self.zone)
        again = np.ones(len(wall), dtype=bool)
        again[np.unique(wall, return_index=True)[1]] = False
        return np.where(before < after, np.nan, np.where(again, after, before))

    def support(self, wall: np.ndarray) -> int:
        """Positive if the stamps show this clock's changes, negative if they run through them, else 0."""
        times, counts = np.unique(wall, return_counts=True)
        before, after = offsets(times - self.late, self.zone)
        if (before < after).any():
            return -1
        gaps = np.diff(times)
        step = np.minimum(np.append(gaps[1:], HOUR), np.append(HOUR, gaps[:-1]))[: len(gaps)]
        rise = np.diff(after)
        skipped = (rise > 0) & (gaps > rise) & (gaps - rise <= step)
        shown = int(skipped.sum() + (counts[before > after] > np.median(counts)).sum())
        return shown or -int((before > after).any())


def shown_clocks(wall: np.ndarray, own: tzinfo, marks: str | None, any_zone: bool) -> list[Clock]:
    """The clocks whose changes the stamps show best. One in the zone `own` is preferred to those of other zones."""
    clocks = [Clock(own)] if marks == "start" else [Clock(own), Clock(own, late=True)]
    if any_zone:
        variants = (False, True) if marks == "end" else (False,)
        clocks += [Clock(ZoneInfo(name), late) for name in _TELLTALE_ZONES for late in variants]
    support = [clock.support(wall) for clock in clocks]
    best = [clock for clock, score in zip(clocks, support, strict=True) if score == max(support) > 0]
    return best[:1] if best and best[0].zone is own else best
