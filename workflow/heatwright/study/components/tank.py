"""Schema of a fully mixed tank, and of the solar field that heats it."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from heatwright.study.components.base import Component
from heatwright.study.fields import Efficiency, KeyProblem, Name, Share, Temperature, Unit, Varies, Varying, sized_in
from heatwright.study.heat import Course, HeatCapacity, Kelvin, VaryingTemperature
from heatwright.study.size import Size

FlowPerArea = Annotated[float, Field(ge=0), Unit("t/(h m2)")]


class _SizedFromList(Component):
    @model_validator(mode="after")
    def _is_discrete(self) -> Self:
        size = self.size  # type: ignore[attr-defined]
        if size.capex is not None and (size.existing or not size.choices):
            raise KeyProblem(
                "size",
                "must be fixed, or chosen from a list. Give 'options' or 'step', and no 'existing'.",
            )
        return self


class MixedTank(_SizedFromList):
    """A tank of one temperature, which rises and falls with its content."""

    size_unit: ClassVar[str] = "m3"
    links_steps: ClassVar[bool] = True
    has_own_carrier: ClassVar[bool] = True

    type: Literal["mixed_tank"]
    t_ambient: Temperature = 20.0
    """The temperature around it, and that of the empty tank."""
    t_max: Temperature
    """The highest temperature."""
    heat_capacity: HeatCapacity = 1.16
    """Of its content; water's by default."""
    u: Annotated[float, Field(ge=0), Unit("kW/(m2 K)")] = 0.0
    """The heat loss through its wall, that of a cylinder as high as it is wide."""
    overnight_loss: Share = 0.0
    """The share of its content that it loses at the end of each day, and of a campaign."""
    streams: dict[Name, Course] = Field(default_factory=dict)
    """Loops to the continuous streams. A hot one runs only while the tank is at least at its `t_supply`, and a cold one
    only while the tank is at most at its `t_supply`."""
    size: Annotated[Size, sized_in("m3")]
    """The volume: fixed, or one of `options`."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.t_max <= self.t_ambient:
            raise KeyProblem("t_max", "is not above 't_ambient', so the tank holds no heat. Check both.")
        return self


class TankCollector(_SizedFromList):
    """Collectors in parallel on a `mixed_tank`, whose efficiency falls as the tank warms up."""

    size_unit: ClassVar[str] = "m2"
    is_built_late: ClassVar[bool] = True

    type: Literal["tank_collector"]
    tank: Name
    """The tank that it heats."""
    irradiance: Annotated[Varying, Varies("kW/m2", least=0)]
    """On the collectors, such as weather.ghi for flat ones."""
    t_air: VaryingTemperature
    """Around the collectors, such as weather.temp_air."""
    eta0: Efficiency
    """The optical efficiency."""
    a1: Annotated[float, Field(ge=0, le=0.05), Unit("kW/(m2 K)")]
    """The heat loss for each K by which the fluid is warmer than the air, on average."""
    rise: Annotated[Kelvin, Field(gt=0)] = 10.0
    """The fluid's rise in temperature, which the pump keeps."""
    min_flow: FlowPerArea = 0.0
    """The pump is either off or moves at least this much."""
    max_flow: FlowPerArea | None = None
    """The most that the pump moves."""
    pumping_cost: Annotated[float, Field(ge=0), Unit("money/t")] = 0.0
    """For each tonne of fluid, which is taken to be a m3 of the tank's content."""
    size: Annotated[Size, sized_in("m2")]
    """The area: fixed, or one of `options`. With `step` as one collector's area, their number is chosen."""

    def references(self) -> Iterator[tuple[str, str, str]]:
        yield "tank", self.tank, "mixed_tank"

    def yields(self) -> Iterator[Varying]:
        yield self.irradiance
