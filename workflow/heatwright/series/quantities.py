"""The unit of a series: what the file and the study say, and the way from there to canonical units."""

import math
import re
from dataclasses import dataclass

import numpy as np

from heatwright.errors import InputError
from heatwright.series.reading.header_units import CELSIUS, FAHRENHEIT, spell_unit
from heatwright.study import units

# The factor and the offset of each unit of temperature.
TO_CELSIUS = {CELSIUS: (1.0, 0.0), FAHRENHEIT: (5 / 9, -160 / 9), "K": (1.0, -273.15)}
_RATES = ("", "kW", "money/kWh", "t/kWh", "kW/m2", "t/h", "m3/h", "m/h", "K", "money/t", "money/m3", "money/kW", "kW/K")
# Amounts in an interval, and the rate that each becomes. A yield in kWh/kWp is a time.
_AMOUNTS = {"kWh": "kW", "kWh/m2": "kW/m2", "t": "t/h", "m3": "m3/h", "h": ""}


def _spelt(unit: str) -> str:
    return spell_unit(unit) or unit


def _parsable(unit: str) -> str:
    return "K" if unit in TO_CELSIUS else unit


def same_kind(first: str, second: str) -> bool:
    return units.fits(_parsable(_spelt(first)), _parsable(_spelt(second)))


def settle_unit(in_file: str | None, stated: str | None) -> str | None:
    """The unit of a column. A stated unit may complete half a price, but must not contradict the file."""
    if stated is None or in_file is None:
        return in_file if stated is None else _spelt(stated)
    stated = _spelt(stated)
    money, _, amount = stated.partition("/")
    if in_file == stated or (in_file in (money, amount) and units.fits(_parsable(money), "money")):
        return stated
    if not {in_file, stated} & set(TO_CELSIUS) and same_kind(in_file, stated):
        same_size = math.isclose(units.to_canonical(in_file), units.to_canonical(stated))
        currencies = {units.currency_of(in_file), units.currency_of(stated)} - {None}
        if same_size and len(currencies) < 2:
            return stated
    remedy = "Remove 'unit', since the file's own unit is converted, or correct the file's header."
    raise InputError(f"the file says that the values are in {in_file}, not {stated}", remedy)


@dataclass(frozen=True)
class Conversion:
    """From a series' own unit to the canonical `unit`. An amount per interval is divided by the interval's hours."""

    unit: str
    factor: float = 1.0
    offset: float = 0.0
    per_interval: bool = False

    def apply(self, values: np.ndarray, hours: np.ndarray | float) -> np.ndarray:
        converted = values * self.factor / (hours if self.per_interval else 1.0) + self.offset
        if self.offset < -200 and np.nanmin(values) < 150:
            raise InputError("the values are too low for kelvin", "For degrees Celsius, set 'unit: degC'.")
        return converted


def conversion_of(
    unit: str | None, currency: str | None = None, exchange_rate: float | None = None, per: str | None = None
) -> Conversion:
    unit = _spelt(unit or "")
    foreign = units.currency_of(unit) not in (None, currency)
    if exchange_rate is not None and not foreign:
        raise InputError("the values are not in another currency", "Remove 'exchange_rate', or state their 'unit'.")
    if unit in TO_CELSIUS:
        if per:
            raise InputError("a temperature cannot be divided", "Remove 'per'.")
        return Conversion("K", *TO_CELSIUS[unit])
    factor = units.to_canonical(unit, None if exchange_rate else currency) * (exchange_rate or 1.0)
    kind = _kind_of(unit)
    rate = _AMOUNTS.get(kind, kind)
    if per is not None:
        size, per_kind = quantity(per, currency)
        if size <= 0:
            raise InputError(f"cannot divide by '{per}'", "Give 'per' a positive quantity, like 1 kW.")
        if per_kind and not rate:
            raise InputError(f"the values have no unit to divide by '{per}'", "State their 'unit'.")
        factor, rate = factor / size, _kind_of(f"{rate}/({per_kind})") if per_kind else rate
    return Conversion(rate, factor, per_interval=kind in _AMOUNTS)


def _kind_of(unit: str) -> str:
    for kind in (*_RATES, *_AMOUNTS, "m2"):
        if units.fits(unit, kind):
            return kind
    remedy = "Set 'unit' to a power, an energy, a price such as EUR/MWh, an emission factor or a temperature."
    raise InputError(f"a series cannot be in '{unit}'", remedy)


def quantity(value: str | float, currency: str | None) -> tuple[float, str]:
    """A quantity of any kind in canonical units, and that unit."""
    _, number, unit = re.split(r"^([-+−\d_.,']*(?:[eE][-+]?\d+)?)\s*", str(value).strip(), maxsplit=1)
    if _spelt(unit) == CELSIUS:
        return units.parse(number, ""), "K"
    kind = _kind_of(unit)
    return units.parse(value, kind, currency), kind


def annual_total(total: str, currency: str) -> tuple[float, str]:
    """The amount in canonical units, and the unit of the series that adds up to it."""
    amount, kind = quantity(re.sub(r"\s*/\s*(a|y|yr|year)$", "", total), currency)
    if kind not in _AMOUNTS or amount < 0:
        raise InputError(f"'{total}' is not an amount for a year", "Write it like '12 GWh'.", ["total"])
    return amount, _AMOUNTS[kind]
