"""Numbers and lists as a reader expects them."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from heatwright.results import STREAM_CARRIER, UNMET

MISSING = "–"
# What a solver leaves in place of zero.
NOISE = 1e-6
_OWN_NAMES = {STREAM_CARRIER: "heat streams", UNMET: "unmet", "(exchangers)": "heat exchangers"}


def number(value: float) -> str:
    """Whole from 100 on, and three significant digits below."""
    if pd.isna(value):
        return MISSING
    if math.isinf(value):
        return "unknown"
    if abs(value) < NOISE:
        return "0"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{float(f'{value:.3g}'):.9f}".rstrip("0").rstrip(".")
    return text.replace("-", "−")


def unit_name(unit: str) -> str:
    return re.sub(r"\bm([23])\b", lambda found: "m²" if found[1] == "2" else "m³", unit)


def plain(name: str) -> str:
    """The tables keep the program's own names apart from the study's by brackets, which mean nothing to a reader."""
    return _OWN_NAMES.get(name, name)


def carrier_name(carrier: str) -> str:
    """A carrier in brackets is where the component of that name meets its partners."""
    return re.sub(r"^\((.+)\)$", r"heat at \1", plain(carrier))


def amount(value: float, unit: str) -> str:
    return f"{number(value)} {unit_name(unit)}".rstrip()


def percent(share: float) -> str:
    """Only all of something is called 100 %."""
    rounded = round(100 * share, 1)
    if rounded == 100 and share < 1 - NOISE:
        return "over 99.9 %"
    return "under 0.1 %" if rounded == 0 and share > NOISE else amount(rounded, "%")


def counted(count: float, noun: str) -> str:
    return f"{number(count)} {noun}{'' if number(count) == '1' else 's'}"


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def listed(items: Iterable[str], most: int = 12, last: str = "and") -> str:
    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(name: str) -> str:
    return f"‘{name}’"


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit_name(unit)})" if unit else label


def category_name(category: str) -> str:
    return "CO₂ tax" if category == "co2_tax" else (category[:1].upper() + category[1:]).replace("_", " ")


def status_name(status: str, gap: float = math.nan) -> str:
    if status == "feasible" and math.isfinite(gap):
        return f"not proven, gap {percent(gap)}"
    return {"feasible": "not proven", "no_solution": "no solution"}.get(status, status)
