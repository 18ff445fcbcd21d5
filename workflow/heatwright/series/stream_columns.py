"""The columns of a table of streams or utilities: their names, units and cells."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from heatwright.errors import InputError, located
from heatwright.series.quantities import TO_CELSIUS
from heatwright.series.reading.header_units import CELSIUS, FAHRENHEIT, split_header
from heatwright.series.reading.numbers import is_missing
from heatwright.series.reading.table import Column, Table, name_key
from heatwright.study.units import currency_of, fits, to_canonical

# Compared without letter case, spaces, punctuation and unit.
_ALIASES = {
    "name": "name stream streamname utility",
    "t_supply": "tsupply supply supplytemperature supplytemp tin tinlet inlettemperature ts",
    "t_target": "ttarget target targettemperature targettemp tout toutlet outlettemperature tt",
    "heat_kw": "heat heatload heatflow heatduty duty load q",
    "cp_kw_per_k": "cp mcp heatcapacityflow heatcapacityflowrate",
    "kind": "kind type hotcold",
    "dt_contribution": "dtcontribution dtcont δtcontribution dtmin2 δtmin2",
    "htc": "htc filmcoefficient heattransfercoefficient",
    "zone": "zone",
    "optional": "optional",
    "schedule": "schedule",
    "price": "price",
}
_FIELDS = {alias: field for field, aliases in _ALIASES.items() for alias in aliases.split()}
_UNITS = {"heat_kw": "kW", "cp_kw_per_k": "kW/K", "htc": "kW/m2/K", "price": "money/MWh"}
_UNIT_IN_NAME = re.compile(r"(.+?)[\s_]+((?:[kmg]?w|[kmg]j|[a-z]{3}[\s_/]+(?:per[\s_]+)?[km]wh)(?:[\s_/].*)?)", re.I)
_TEMPERATURE_IN_NAME = re.compile(r"(.+?)[\s_]+(?:°|deg)?([ckf])", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """A table's columns by the field that each one holds."""

    table: Table
    found: dict[str, Column]

    def refuse(self, rows: np.ndarray, field: str, problem: str, remedy: str) -> None:
        """Raise for the first of the marked rows, if there is one."""
        if rows.any():
            raise InputError(problem, remedy, self.table.place(int(rows.argmax()), self.found.get(field)))

    def texts(self, field: str) -> np.ndarray:
        """Without surplus spaces, and '' where there is nothing."""
        cells = self.table.texts(self.found[field]) if field in self.found else [""] * len(self.table)
        texts = (" ".join(unicodedata.normalize("NFC", cell).split()) for cell in cells)
        return np.array(["" if is_missing(text) and field != "name" else text for text in texts])

    def choices(self, field: str, meanings: Mapping[str, object], remedy: str) -> np.ndarray:
        texts = self.texts(field)
        words = [unicodedata.normalize("NFKC", text).casefold().rstrip(".") for text in texts]
        for text, word in zip(texts, words, strict=True):
            if word not in meanings:
                self.refuse(texts == text, field, f"'{text:.40}' is not understood", remedy)
        return np.array([meanings[word] for word in words])

    def numbers(self, field: str) -> np.ndarray:
        """In °C, K, kW and money per MWh, with NaN where there is nothing."""
        if field not in self.found:
            return np.full(len(self.table), np.nan)
        column = self.found[field]
        with located(*self.table.place(column=column)):
            factor, offset = _conversion(field, column)
        return self.table.numbers(column) * factor + offset


def find_columns(table: Table, required: Iterable[str], allowed: Iterable[str]) -> Columns:
    """Other columns are left out with a note, unless they look like a misspelling, which would change the result."""
    filled = [row for row in range(len(table)) if not all(is_missing(c.cells[row]) for c in table.columns)]
    table = table.select(filled)
    fields = {*required, *allowed}
    found: dict[str, Column] = {}
    others = []
    for column in table.columns:
        field = _FIELDS.get(name_key(_split_name(column.name)[0]), "")
        if field not in fields:
            others.append(column)
        elif field in found and found[field].cells != column.cells:
            problem = f"both '{found[field].header}' and '{column.header}' could be {field}"
            raise InputError(problem, "Remove or rename one of them.", table.place())
        else:
            found[field] = column
    for column in others:
        _leave_out(table, column, fields - set(found))
    for field in required:
        if field not in found:
            headers = ", ".join(column.header or column.name for column in table.columns[:20])
            raise InputError(f"there is no column '{field}'", f"Add it. The columns are: {headers}.", table.place())
    return Columns(table, found)


def _leave_out(table: Table, column: Column, missing: set[str]) -> None:
    if not column.sample:
        return
    stem = name_key(_split_name(re.split(r"[(\[]", column.name)[0].strip())[0])
    if stem in ("dt", "δt", "dtmin", "δtmin") and "dt_contribution" in missing:
        problem = f"column '{column.header}' may be a whole approach or a stream's half of it"
        raise InputError(problem, "Give the stream's own part as 'dt_contribution', or rename it.", table.place())
    aliases = [alias for alias, field in _FIELDS.items() if field in missing]
    if near := get_close_matches(stem, aliases, n=1, cutoff=0.8):
        field = _FIELDS[near[0]]
        unit = f" in a unit such as {_UNITS[field].replace('money', 'EUR')}" if field in _UNITS else ""
        problem = f"the name or unit of column '{column.header}' is not known"
        raise InputError(problem, f"Did you mean '{field}'{unit}? If not, rename it.", table.place())
    table.note(f"Left out the column '{column.header or column.name}'.")


def _split_name(name: str) -> tuple[str, str | None]:
    """A name such as heat_mw or t_supply_k, without its unit, and that unit."""
    if (match := _TEMPERATURE_IN_NAME.fullmatch(name)) and name_key(match[1]) in _FIELDS:
        return match[1], {"c": CELSIUS, "k": "K", "f": FAHRENHEIT}[match[2].lower()]
    if match := _UNIT_IN_NAME.fullmatch(name):
        words = [word for word in re.split(r"[\s_/]+", match[2].lower()) if word != "per"]
        if unit := split_header(f"x [{'/'.join(words)}]")[1]:
            return match[1], unit
    # A name typed without spaces, such as HeatKW.
    for field in ("heat_kw", "cp_kw_per_k"):
        if name_key(name) == name_key(field):
            return field.partition("_")[0], _UNITS[field]
    return name, None


def _conversion(field: str, column: Column) -> tuple[float, float]:
    """The factor and the offset from the column's unit."""
    units = [unit for unit in (column.unit, _split_name(column.name)[1]) if unit]
    conversions = {_from_unit(field, unit) for unit in units}
    if len(conversions) > 1:
        raise InputError(f"its name says {units[1]}, but its unit is {units[0]}", "Correct one of them.")
    if not units and field in ("heat_kw", "cp_kw_per_k"):
        raise InputError("the column has no unit", f"Name it '{field}', or '{column.name} [{_UNITS[field]}]'.")
    return conversions.pop() if units else (1.0, 0.0)


def _from_unit(field: str, unit: str) -> tuple[float, float]:
    if field not in _UNITS:
        if unit not in TO_CELSIUS:
            raise InputError(f"{unit} is not a temperature", "Use °C, K or °F.")
        factor, offset = TO_CELSIUS[unit]
        return factor, 0.0 if field == "dt_contribution" else offset
    wanted = _UNITS[field].replace("money", currency_of(unit) or "EUR")
    if unit in TO_CELSIUS or not fits(unit, wanted):
        raise InputError(f"{unit} is the wrong kind of unit", f"Use a unit such as {wanted}.")
    return to_canonical(unit) / to_canonical(wanted), 0.0
