"""Refusals of impossible numbers, shared by the physics functions."""

import math

from heatwright.errors import InputError

ZERO_CELSIUS_K = 273.15


def require_between(name: str, value: float, low: float, high: float, remedy: str = "") -> None:
    if not (math.isfinite(value) and low <= value <= high):
        allowed = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {value:g}", remedy or f"Give a number {allowed}.")


def require_not_negative(name: str, value: float) -> None:
    require_between(name, value, 0, math.inf)


def require_positive(name: str, value: float) -> None:
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"{name} is {value:g}", "Give a number above 0.")


def require_efficiency(name: str, value: float) -> None:
    if not 0 < value <= 1:
        raise InputError(f"{name} is {value:g}", "Give a share above 0 and up to 1, such as 0.75.")


def require_temperature(name: str, value: float) -> None:
    if not (math.isfinite(value) and value > -ZERO_CELSIUS_K):
        raise InputError(f"{name} is {value:g} °C", "Give a temperature in °C above absolute zero.")
