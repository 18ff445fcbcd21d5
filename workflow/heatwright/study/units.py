"""Quantities written as text, such as "19 EUR/MWh", to floats in canonical units.

The canonical units are kW, h, t, m, K and the study's currency, called `money` here, and their products.
The registry is small on purpose: it loads fast, and "5 mW" is a typing error rather than five milliwatts.
"""

import math
import re
from functools import cache
from typing import TYPE_CHECKING, Any

from heatwright.errors import InputError

if TYPE_CHECKING:
    import pint

_DEFINITIONS = """
kW = [power] = kWp = kW_th = kW_el
h = [time] = hour = hours
t = [mass] = tonne = tonnes = tCO2
m = [length]
K = [temperature]
money = [money]
W = kW / 1000 = Wp
MW = 1e3 * kW = MWp
GW = 1e6 * kW
s = h / 3600
min = h / 60 = minute = minutes
d = 24 * h = day = days
week = 7 * d = weeks
Wh = W * h
kWh = kW * h
MWh = MW * h
GWh = GW * h
J = W * s
kJ = 1e3 * J
MJ = 1e6 * J
GJ = 1e9 * J
kg = t / 1e3 = kgCO2
g = t / 1e6 = gCO2
kt = 1e3 * t
km = 1e3 * m
m2 = m ** 2
ha = 1e4 * m2
m3 = m ** 3
l = m3 / 1000 = L = litre = litres
hl = 100 * l
percent = 0.01
"""
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "$": "USD"}
_MONEY = re.compile(r"\b(k|M)?([A-Z]{3})\b|\b(Eur|eur|Euro|euro|ct|cent)\b")
_UNIT_TEXT = re.compile(r"[A-Za-z0-9_/*(). ]{0,60}")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_NOT_CURRENCIES = {"KWH", "MWH", "GWH", "KWP", "MWP", "MIN"}


@cache
def _registry() -> "pint.UnitRegistry":
    import pint

    registry: pint.UnitRegistry = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.strip().splitlines())
    return registry


def _with_signs_spelt(unit: str) -> str:
    for sign, code in _CURRENCY_SIGNS.items():
        unit = unit.replace(sign, code)
    return unit.replace("%", "percent").replace("²", "2").replace("³", "3").replace("·", "*").replace("\xa0", " ")


def _currency_code(match: re.Match[str]) -> str | None:
    if match[2]:
        return None if match[2] in _NOT_CURRENCIES else match[2]
    return None if match[3] in ("ct", "cent") else "EUR"


def currency_of(unit: str) -> str | None:
    """The currency code that a unit names, if any."""
    codes = (_currency_code(match) for match in _MONEY.finditer(_with_signs_spelt(unit)))
    return next((code for code in codes if code), None)


@cache
def _in_base_units(unit: str) -> "pint.Quantity":
    def as_money(match: re.Match[str]) -> str:
        if match[0] in ("ct", "cent"):
            return "(0.01*money)"
        if _currency_code(match) is None:
            return match[0]
        return {"k": "(1e3*money)", "M": "(1e6*money)"}.get(match[1], "money")

    spelt = _with_signs_spelt(unit).strip()
    unknown = InputError(f"'{unit}' is not a known unit", "Write it like kW, MWh, EUR/MWh, t/MWh or m2; case matters.")
    if not _UNIT_TEXT.fullmatch(spelt) or re.search(r"\*\*|[ */(.][\d.]", spelt):
        raise unknown
    text = _MONEY.sub(as_money, spelt) or "1"
    try:
        quantity: Any = _registry().Quantity(_registry().parse_expression("1" + text if text[0] == "/" else text))
        return quantity.to_root_units()
    except Exception:  # pint's parser raises many kinds of error on free text
        raise unknown from None


def fits(unit: str, canonical: str) -> bool:
    """Whether `unit` measures the same thing as `canonical`, whatever its currency."""
    return _in_base_units(unit).dimensionality == _in_base_units(canonical).dimensionality


def to_canonical(unit: str, currency: str | None = None) -> float:
    """The factor from `unit` to canonical units. With `currency`, any other currency is refused."""
    found = currency_of(unit)
    if currency and found and found != currency:
        raise InputError(
            f"'{unit}' is in {found}, but the study is in {currency}",
            f"Convert it, or set 'currency: {found}'. A series takes 'exchange_rate' for this.",
        )
    return float(_in_base_units(unit).magnitude)


def parse(value: object, canonical: str, currency: str | None = None) -> float:
    """A quantity such as "4 MW" as a number in canonical units. It must measure the same thing as `canonical`."""
    example = f"'5 {canonical.replace('money', currency or 'EUR')}'" if canonical else "0.5"
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"expected a quantity, got {value!r:.60}", f"Write it like {example}.")
    match = _QUANTITY.fullmatch(str(value).replace("−", "-"))
    if match is None or not math.isfinite(float(match[1].replace("_", ""))):
        raise InputError(f"'{value!s:.60}' is not a finite number", f"Write it like {example}.")
    number, unit = float(match[1].replace("_", "")), match[2]
    if re.match(r"[\d,.']", unit):
        raise InputError(f"the number in '{value}' is ambiguous", "Use a decimal point and no thousands separator.")
    if not unit and number == 0:
        return 0.0
    if not unit and canonical:
        raise InputError(f"{value} needs a unit", f"Write it like {example.replace('5', str(value), 1)}.")
    if not fits(unit, canonical):
        raise InputError(f"'{value}' has the wrong kind of unit", f"Write it like {example}.")
    return number * to_canonical(unit, currency)
