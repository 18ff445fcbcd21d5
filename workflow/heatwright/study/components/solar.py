"""Schema of the components that run on sunlight."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from heatwright.study.components.base import Component
from heatwright.study.fields import NOTHING, Carrier, RunningCost, Share, Temperature, Unit, Varying, sized_in
from heatwright.study.size import Size


class Solar(Component):
    """The keys of everything that faces the sun."""

    needs_weather: ClassVar[tuple[str, ...]] = ("ghi", "dni", "dhi", "temp_air")

    running_cost: RunningCost = NOTHING
    """Cost for each unit delivered."""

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
