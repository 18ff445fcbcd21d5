"""Schema of the components that buy, convert, store and use carriers."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from heatwright.study.components.base import Component
from heatwright.study.fields import (
    IMPLIED_PERIODS,
    NOTHING,
    Carrier,
    Efficiency,
    KeyProblem,
    Name,
    Power,
    Price,
    RunningCost,
    Share,
    Unit,
    Varies,
    Varying,
    sized_in,
)
from heatwright.study.heat import SideStream
from heatwright.study.size import Size

Rate = Annotated[float, Field(gt=0), Unit("")]


class Market(Component):
    """Buys and sells a carrier. Prices and factors of fuels refer to the same heating value as the efficiencies."""

    type: Literal["market"]
    carrier: Carrier
    """What is traded."""
    buy: Price | None = None
    """The price of what is bought; absent if nothing can be."""
    sell: Price | None = None
    """The price of what is sold; absent if nothing can be."""
    fee: Price = NOTHING
    """Paid on what is bought, on top of the price."""
    peak_charge: Annotated[Varying, Varies("money/kW per month", series=False, least=0)] = NOTHING
    """Paid each calendar month on the highest import or export of any step."""
    yearly_peak_charge: Annotated[Varying, Varies("money/kW per year", series=False, least=0)] = NOTHING
    """Paid each year on the highest import or export of any step in that year."""
    fixed_charge: Annotated[Varying, Varies("money per year", series=False)] = NOTHING
    """Paid each year."""
    limit: Power | None = None
    """The connection's limit, in both directions."""
    export_limit: Power | None = None
    """A lower limit for what is sold."""
    co2: Annotated[Varying, Varies("t/kWh", least=0)] = NOTHING
    """Emissions of what is bought. What is sold earns no credit."""
    co2_taxed: bool = True
    """False if the price already includes the CO2 tax. The emissions still count."""

    @field_validator("peak_charge", mode="before")
    @classmethod
    def _is_monthly(cls, value: object) -> object:
        if isinstance(value, str) and IMPLIED_PERIODS["year"].search(value):
            raise ValueError(f"'{value}' is for a year. Give it as 'yearly_peak_charge'.")
        return value

    @model_validator(mode="after")
    def _trades(self) -> Self:
        if self.buy is None and self.sell is None:
            raise KeyProblem("buy", "is missing. Give a price for 'buy', for 'sell' or for both.")
        return self


class Demand(Component):
    """A load that must be met in every step."""

    type: Literal["demand"]
    carrier: Carrier
    """What is needed."""
    load: Annotated[Varying, Varies("kW")]
    """The power needed. A negative load is a supply that must be taken."""

    def loads(self) -> Iterator[tuple[str, Varying]]:
        yield self.carrier, self.load


class Converter(Component):
    """Turns one carrier into another: a boiler, a chiller, a CHP. Sizes, costs and shares refer to the output."""

    type: Literal["converter"]
    input: Carrier
    """The carrier that drives it."""
    output: Carrier
    """The carrier that it delivers."""
    efficiency: Annotated[Varying, Varies("", least=1e-3)]
    """Output for each unit of input; the COP of a heat pump or chiller."""
    other_flows: dict[Carrier, Annotated[Varying, Varies("")]] = Field(default_factory=dict)
    """Further carriers, for each unit of output: positive if given off, negative if taken in."""
    streams: dict[Name, SideStream] = Field(default_factory=dict)
    """Heat that it gives to or takes from the streams, such as an engine's exhaust and jacket water."""
    min_load: Share = 0.0
    """It is either off or runs at this share of its size at least."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit of output."""
    size: Annotated[Size | None, sized_in("kW")] = None
    """The highest output; unlimited and free if absent."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.input == self.output:
            raise KeyProblem("output", "is the same carrier as 'input'. Name the carrier that is delivered.")
        return self


class Store(Component):
    """The keys of every kind of store whose content is an amount of energy."""

    links_steps: ClassVar[bool] = True

    charge_efficiency: Efficiency = 1.0
    """The share of the charge that arrives in the store."""
    discharge_efficiency: Efficiency = 1.0
    """The share of what leaves the store that is delivered."""
    loss_per_hour: Annotated[float, Field(ge=0, lt=1), Unit("")] = 0.0
    """The share of the content that is lost each hour."""
    charge_rate: Rate | None = None
    """The highest charge, as a share of the size per hour; unlimited if absent."""
    discharge_rate: Rate | None = None
    """The highest discharge, as a share of the size per hour; unlimited if absent."""
    cycle: Literal["horizon", "day"] = "horizon"
    """`horizon` carries the content from day to day and ends where it began. `day` returns to one level each night."""
    start_level: Share | None = None
    """The level at which the cycle starts and ends, as a share of the size; chosen freely if absent."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit discharged."""


class Storage(Store):
    """Stores a carrier. It never charges and discharges in the same step."""

    size_unit: ClassVar[str] = "kWh"

    type: Literal["storage"]
    carrier: Carrier
    """What is stored."""
    size: Annotated[Size, sized_in("kWh")]
    """The highest content."""


class Source(Component):
    """Delivers up to its size times a profile, and can be curtailed."""

    type: Literal["source"]
    carrier: Carrier
    """What is delivered."""
    profile: Annotated[Varying, Varies("", least=0)] = Varying(constant=1.0)
    """The available output, as a share of the size."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit delivered."""
    size: Annotated[Size, sized_in("kW")]
    """The output at a profile of 1."""

    def yields(self) -> Iterator[Varying]:
        yield self.profile


class Dump(Component):
    """Discards a carrier, which nothing else may do."""

    type: Literal["dump"]
    carrier: Carrier
    """What is discarded."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit discarded."""
    size: Annotated[Size | None, sized_in("kW")] = None
    """The highest power; unlimited and free if absent."""
