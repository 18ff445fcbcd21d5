"""Schema of the components that run on sunlight."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from heatwright.study.components.base import Component
from heatwright.study.fields import (
    NOTHING,
    Carrier,
    Efficiency,
    KeyProblem,
    Name,
    RunningCost,
    Share,
    Temperature,
    Unit,
    Varying,
    sized_in,
)
from heatwright.study.heat import Transfer
from heatwright.study.size import Size


class Solar(Component):
    """The keys of everything that faces the sun."""

    needs_weather: ClassVar[tuple[str, ...]] = ("ghi", "dni", "dhi", "temp_air")

    running_cost: RunningCost = NOTHING
    """Cost for each unit delivered."""
    land: Name | None = None
    """The roof or plot under `limits.area` that it shares with others."""
    land_use: Annotated[float, Field(gt=0), Unit("")] = 1.0
    """The land that each m2 of it takes, gaps between the rows included."""

    @property
    def land_per_size(self) -> float:
        return self.land_use

    def yields(self) -> Iterator[Varying]:
        yield Varying("kW/m2", series="weather.ghi")


class Tilted(Solar):
    """The keys of a fixed, tilted plane."""

    tilt: Annotated[float, Field(ge=0, le=90)] = 35.0
    """Degrees from the horizontal."""
    azimuth: Annotated[float, Field(ge=0, le=360)] | None = None
    """Degrees from north: 90 is east, 180 south. Towards the equator by default."""
    albedo: Share = 0.2
    """The share of the light that the ground reflects."""

    def azimuth_at(self, latitude: float) -> float:
        return (180.0 if latitude >= 0 else 0.0) if self.azimuth is None else self.azimuth


class Pv(Tilted):
    """Photovoltaic modules, with their yield computed from the weather. They can be curtailed."""

    type: Literal["pv"]
    carrier: Carrier
    """What is delivered."""
    losses: Share = 0.14
    """Lost in the inverter and cables, and to soiling and ageing."""
    temperature_coefficient: Annotated[float, Field(ge=-0.02, le=0), Unit("1/K")] = -0.004
    """The change of power with cell temperature, such as -0.4 %/K."""
    noct: Annotated[Temperature, Field(ge=20, le=100)] = 45.0
    """The nominal operating cell temperature."""
    efficiency_at_200: Annotated[float, Field(ge=0.5, le=1.05), Unit("")] = 0.97
    """Efficiency at 200 W/m2, as a share of that at 1000 W/m2."""
    module_efficiency: Annotated[float, Field(gt=0, le=0.5), Unit("")] = 0.2
    """Peak kW for each m2 of module."""
    size: Annotated[Size, sized_in("kW")]
    """The peak power of the modules."""

    @property
    def land_per_size(self) -> float:
        return self.land_use / self.module_efficiency


class Collector(Tilted, Transfer):
    """Solar heat collectors by the curve of ISO 9806. They can be curtailed."""

    size_unit: ClassVar[str] = "m2"

    type: Literal["collector"]
    kind: Literal["flat_plate", "evacuated_tube"] = "flat_plate"
    """Gives the defaults of the curve."""
    t_inlet: Temperature
    """Where the fluid enters."""
    t_outlet: Temperature
    """Where it leaves."""
    carrier: Carrier | None = None
    """The carrier that it heats. Without one, it gives its heat to the streams."""
    eta0: Efficiency | None = None
    """The optical efficiency."""
    a1: Annotated[float, Field(ge=0, le=0.05), Unit("kW/(m2 K)")] | None = None
    """The linear heat loss, such as 3.6 W/(m2 K)."""
    a2: Annotated[float, Field(ge=0, le=0.001), Unit("kW/(m2 K K)")] | None = None
    """The quadratic heat loss, such as 0.009 W/(m2 K K)."""
    iam_50: Annotated[float, Field(ge=0.55, le=1), Unit("")] | None = None
    """The incidence angle modifier at 50 degrees."""
    field_factor: Efficiency | None = None
    """The share of the heat that is left after the field's pipes."""
    size: Annotated[Size, sized_in("m2")]
    """The area to which the curve refers."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.t_outlet < self.t_inlet:
            raise KeyProblem("t_outlet", "is below 't_inlet'. Swap them.")
        return self


class ConcentratingPvt(Solar, Transfer):
    """Dishes that follow the sun and give power and heat from its beam. They can be defocused."""

    size_unit: ClassVar[str] = "m2"

    type: Literal["concentrating_pvt"]
    carrier: Carrier
    """The carrier of the power."""
    electric_efficiency: Share = 0.25
    """Of the beam, before `electric_factor`."""
    primary_efficiency: Share = 0.5
    """The share of the beam that the cooling of the cells takes up."""
    secondary_efficiency: Share = 0.05
    """The share that the cooling of the optics takes up."""
    electric_factor: Efficiency = 0.9
    """What is left of the power after its conversion."""
    field_factor: Efficiency = 0.9
    """What is left of the heat after the field's pipes."""
    t_inlet: Temperature = 85.0
    """Where the fluid enters."""
    t_primary: Temperature = 92.0
    """Where it leaves the cells."""
    t_secondary: Temperature = 110.0
    """Where it leaves the optics."""
    size: Annotated[Size, sized_in("m2")]
    """The area of the dishes."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.t_inlet <= self.t_primary <= self.t_secondary:
            raise KeyProblem("t_primary", "must lie between 't_inlet' and 't_secondary'. Check all three.")
        if self.electric_efficiency + self.primary_efficiency + self.secondary_efficiency > 1:
            raise KeyProblem("primary_efficiency", "and the other two efficiencies add up to more than 1. Lower one.")
        return self
