"""Values that are allowed, but far more likely a slip of a unit than meant."""

from collections.abc import Iterator

from heatwright.study.components.base import Component
from heatwright.study.components.hub import Converter, Market, Store
from heatwright.study.components.thermal import HeatPump
from heatwright.study.fields import Varying
from heatwright.study.schema import Study

Caution = tuple[str, str]
"""The key that it is about, and the text."""

_HIGHEST_COP = 20
_HOTTEST_SOURCE_C, _HOTTEST_SINK_C = 220, 300
# From a tenth of wind power's life cycle to beyond power from lignite, in t/kWh.
_LEAST_CO2, _MOST_CO2 = 1e-6, 2e-3
# Sums of money can only be judged in currencies of about the same worth.
_LIKE_THE_EURO = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD", "NZD")
_LEAST_PRICE, _MOST_PRICE = 5e-4, 5.0
_LEAST_CAPEX, _MOST_CAPEX = 2.0, 50_000.0
_MOST_MONTHLY_PEAK_CHARGE = 50.0
_MOST_LOSS_PER_HOUR, _MOST_GROWTH = 0.1, 0.5


def _stated(value: Varying | None) -> list[float]:
    return [] if value is None or value.series else value.given


def _perhaps_a_percentage(ratio: float) -> str:
    return f"{ratio:g} is a ratio, so it means {100 * ratio:,.0f} %. Did you mean '{ratio:g} %'?"


def _of_converter(spec: Converter) -> Iterator[Caution]:
    ratios = {"efficiency": spec.efficiency} | {f"other_flows.{c}": flow for c, flow in spec.other_flows.items()}
    for key, ratio in ratios.items():
        if (most := max(map(abs, _stated(ratio)), default=0)) > _HIGHEST_COP:
            yield key, _perhaps_a_percentage(most)


def _of_heat_pump(spec: HeatPump) -> Iterator[Caution]:
    for key, limit in (("t_source", _HOTTEST_SOURCE_C), ("t_sink", _HOTTEST_SINK_C)):
        if (most := max(_stated(getattr(spec, key)), default=0)) > limit:
            yield key, f"{most:g} °C is hotter than heat pumps go. If it is in kelvin, write {most - 273.15:g}."


def _of_market(spec: Market, currency: str) -> Iterator[Caution]:
    if odd := [factor for factor in _stated(spec.co2) if factor and not _LEAST_CO2 <= factor <= _MOST_CO2]:
        yield "co2", f"this is {1000 * odd[0]:g} t/MWh, where natural gas has 0.2. Check the unit."
    for key in ("buy", "sell", "fee") if currency in _LIKE_THE_EURO else ():
        least = _LEAST_PRICE if key == "buy" else 0
        if odd := [price for price in _stated(getattr(spec, key)) if price > 0 and not least <= price <= _MOST_PRICE]:
            yield key, f"this is {1000 * odd[0]:,g} {currency}/MWh. Check the unit."
    if currency in _LIKE_THE_EURO and (most := max(spec.peak_charge.given)) > _MOST_MONTHLY_PEAK_CHARGE:
        yield "peak_charge", f"{most:,g} {currency}/kW is paid each month. For a year, use 'yearly_peak_charge'."


def _of_component(name: str, spec: Component, currency: str) -> Iterator[Caution]:
    if isinstance(spec, Converter):
        yield from _of_converter(spec)
    elif isinstance(spec, HeatPump):
        yield from _of_heat_pump(spec)
    elif isinstance(spec, Market):
        yield from _of_market(spec, currency)
    elif isinstance(spec, Store) and spec.loss_per_hour >= _MOST_LOSS_PER_HOUR:
        yield "loss_per_hour", _perhaps_a_percentage(spec.loss_per_hour)
    for part in spec.parts(name) if currency in _LIKE_THE_EURO else ():
        capex = part.size.capex
        if capex and part.unit == "kW" and not _LEAST_CAPEX <= capex <= _MOST_CAPEX:
            yield f"{part.key}.capex", f"this is {capex:,g} {currency}/kW. Check the unit."


def _uncounted_emissions(study: Study) -> Iterator[Caution]:
    """Where some purchases emit, one without a factor passes for a cut."""
    markets = {name: spec for name, spec in study.enabled.items() if isinstance(spec, Market) and spec.buy}
    silent = [name for name, spec in markets.items() if "co2" not in spec.model_fields_set]
    for name in silent if len(silent) < len(markets) else ():
        yield (
            f"components.{name}.co2",
            "is not given, so what is bought here counts as free of CO2. Give it, even as 0.",
        )


def implausible(study: Study) -> Iterator[Caution]:
    for name, spec in study.enabled.items():
        yield from ((f"components.{name}.{key}", text) for key, text in _of_component(name, spec, study.currency))
    for name, series in study.series.items():
        if series.growth >= _MOST_GROWTH:
            yield f"series.{name}.growth", _perhaps_a_percentage(series.growth)
    yield from _uncounted_emissions(study)
