"""Schema of heat streams, and of the `heat` section that says how they may meet."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatwright.study.fields import (
    InputPath,
    KeyProblem,
    Lifetime,
    Money,
    Name,
    Power,
    Share,
    Spec,
    Temperature,
    Unit,
    Varies,
    Varying,
)
from heatwright.study.network import NetworkSettings

Kelvin = Annotated[float, Field(ge=0), Unit("K")]
FilmCoefficient = Annotated[float, Field(gt=0), Unit("kW/(m2 K)")]
HeatCapacity = Annotated[float, Field(gt=0), Unit("kWh/(m3 K)")]
VaryingTemperature = Annotated[Varying, Varies("degC", least=-273.0)]
Kind = Literal["hot", "cold"]


class Transfer(Spec):
    """The keys of everything that gives or takes heat through exchangers."""

    dt_contribution: Kelvin | None = None
    """Its own part of the least approach in an exchanger; half of `heat.dt_min` by default."""
    htc: FilmCoefficient | None = None
    """Its film coefficient; `heat.htc` by default."""
    zone: Name | None = None
    """The zone that it belongs to. A utility without one serves all zones."""


class Course(Transfer):
    """A way from one temperature to another."""

    t_supply: Temperature
    """Where it starts."""
    t_target: Temperature
    """Where it ends; the same for a phase change."""
    kind: Kind | None = None
    """`hot` gives heat and `cold` takes it. Needed only for a phase change."""

    @property
    def known_kind(self) -> Kind:
        return self.kind or ("hot" if self.t_supply > self.t_target else "cold")

    @model_validator(mode="after")
    def _has_direction(self) -> Self:
        if self.t_supply == self.t_target and self.kind is None:
            raise KeyProblem("kind", "is missing. For a phase change, say hot if it gives heat or cold if it takes it.")
        if self.t_supply != self.t_target and (self.known_kind == "hot") != (self.t_supply > self.t_target):
            raise KeyProblem("kind", "contradicts the temperatures. A hot stream is cooled: swap them, or the kind.")
        return self


class ProcessStream(Course):
    """Something that the process must heat or cool."""

    heat: Power | None = None
    """The load."""
    cp: Annotated[float, Field(ge=0), Unit("kW/K")] | None = None
    """The heat capacity flow rate, instead of `heat`."""
    optional: bool = False
    """It may be cooled or heated, like flue gas, but need not be."""
    schedule: str | None = None
    """The name of a series of pure numbers that scales the load, instead of the process's own."""

    @property
    def heat_kw(self) -> float:
        return self.heat if self.heat is not None else (self.cp or 0.0) * abs(self.t_supply - self.t_target)

    @model_validator(mode="after")
    def _has_load(self) -> Self:
        if (self.heat is None) == (self.cp is None) or (self.cp and self.t_supply == self.t_target):
            raise KeyProblem("heat", "or else 'cp' gives the load. Give just one; a phase change needs 'heat'.")
        return self


class SideStream(Course):
    """Heat that a component gives or takes beside its carriers."""

    share: Annotated[float, Field(gt=0), Unit("")]
    """The heat for each unit of the component's output."""


class StreamFile(Spec):
    """A table of streams, with the columns of `heatwright pinch`."""

    file: InputPath
    """The path is relative to the study file."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""
    encoding: str | None = None
    """Where it cannot be told from the file."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where it cannot be told from the file."""


class ExchangerCost(Spec):
    """An exchanger of area A costs fixed + per_area * A ** exponent, with A in m2."""

    fixed: Money = 0.0
    """For each exchanger."""
    per_area: Annotated[float, Field(ge=0), Unit("money/m2")]
    """For an exchanger of 1 m2."""
    exponent: Annotated[float, Field(gt=0, le=1)] = 1.0
    """Below 1 for economies of scale."""
    lifetime: Lifetime
    """Years over which exchangers are written off."""
    maintenance: Share = 0.0
    """Yearly cost, as a share of the investment."""


class HeatSettings(Spec):
    """How heat streams may exchange heat."""

    dt_min: Kelvin = 10.0
    """The least approach in an exchanger."""
    recovery: Literal["zones", "site", "none", "network"] = "zones"
    """Process streams meet within their `zones`, across the whole `site`, or not at all. Utilities reach all of them.
    With `none`, hot process streams are in the zone `cooling` and cold ones in the zone `heating`.
    With `network`, they meet within their zones through exchangers that are chosen and paid for."""
    htc: FilmCoefficient | None = None
    """The film coefficient of streams that have none of their own."""
    exchanger_cost: ExchangerCost | None = None
    """The price of a `network`'s exchangers. Otherwise it gives an estimate of them, beside the optimised cost."""
    network: NetworkSettings = Field(default_factory=NetworkSettings)
    """Stages, existing exchangers and forbidden matches, for `recovery: network`."""

    @model_validator(mode="after")
    def _network_has_price(self) -> Self:
        if self.recovery == "network" and self.network.new and self.exchanger_cost is None:
            raise KeyProblem("exchanger_cost", "is missing. Give it, or set 'network.new' to false.")
        return self
