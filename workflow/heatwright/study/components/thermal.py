"""Schema of the components that give or take heat at stated temperatures."""

from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from heatwright.study.components.base import Component, Part
from heatwright.study.components.hub import Store
from heatwright.study.fields import (
    NOTHING,
    Carrier,
    Efficiency,
    KeyProblem,
    Name,
    RunningCost,
    Share,
    Temperature,
    Varies,
    Varying,
    sized_in,
)
from heatwright.study.heat import Course, HeatCapacity, Kelvin, ProcessStream, StreamFile, Transfer, VaryingTemperature
from heatwright.study.size import Size

STREAMS = "streams"


class Process(Component, Transfer):
    """Streams that must be heated and cooled. Its `dt_contribution`, `htc` and `zone` hold for those that give none."""

    type: Literal["process"]
    streams: dict[Name, ProcessStream] = Field(default_factory=dict)
    """The streams by name."""
    table: StreamFile | None = None
    """A file with further streams. A bare path stands for `{file: path}`."""
    schedule: Annotated[Varying, Varies("", least=0)] = Varying(constant=1.0)
    """Scales all loads: 1 in full operation, 0 at rest."""

    def loads(self) -> Iterator[tuple[str, Varying]]:
        yield f"({STREAMS})", self.schedule

    @model_validator(mode="before")
    @classmethod
    def _table_from_path(cls, data: Any) -> Any:
        is_path = isinstance(data, dict) and isinstance(data.get("table"), str)
        return data | {"table": {"file": data["table"]}} if is_path else data

    @model_validator(mode="after")
    def _has_streams(self) -> Self:
        if not self.streams and self.table is None:
            raise KeyProblem("streams", "is missing. Give 'streams', or a file as 'table'.")
        return self


class Utility(Component, Course):
    """Heats or cools process streams: steam, hot water, cooling water. It is how any carrier meets the streams."""

    type: Literal["utility"]
    input: Carrier | None = None
    """The carrier of which each kW of heat uses a kW, such as steam for a heater or ice water for a cooler."""
    output: Carrier | None = None
    """The carrier to which each kW of heat adds a kW, such as hot water that is made from waste heat."""
    other_flows: dict[Carrier, Annotated[Varying, Varies("")]] = Field(default_factory=dict)
    """Further carriers, for each unit of heat: positive if given off, negative if taken in, like a pump's power."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit of heat."""
    size: Annotated[Size | None, sized_in("kW")] = None
    """The highest load; unlimited and free if absent."""


class Boiler(Component, Transfer):
    """Burns a fuel. Its flame radiates, its flue gas cools down, and its combustion air is preheated."""

    type: Literal["boiler"]
    input: Carrier
    """The fuel."""
    efficiency: Annotated[Varying, Varies("", least=1e-3)]
    """The net heat of the three streams, for each unit of fuel."""
    t_flame: Temperature = 2768.0
    """The adiabatic flame temperature."""
    t_radiation: Temperature = 1027.0
    """Down to here, the flame gives its heat by radiation, at this temperature."""
    t_exhaust: Temperature = 120.0
    """Where the flue gas leaves."""
    t_air: Temperature = 25.0
    """Where the combustion air comes in."""
    t_air_preheated: Temperature = 120.0
    """Where it enters the burner."""
    air_heat_capacity: Annotated[float, Field(ge=0, le=2)] = 1.105
    """The air's heat capacity flow rate, as a multiple of the flue gas's."""
    min_load: Share = 0.0
    """It is either off or runs at this share of its size at least."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit of net heat."""
    size: Annotated[Size | None, sized_in("kW")] = None
    """The highest net heat; unlimited and free if absent."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.t_flame > self.t_radiation > self.t_exhaust:
            raise KeyProblem("t_radiation", "must lie between 't_exhaust' and 't_flame'. Check all three.")
        preheat = self.air_heat_capacity * (self.t_air_preheated - self.t_air)
        if not 0 <= preheat < self.t_flame - self.t_exhaust:
            raise KeyProblem("t_air_preheated", "must lie between 't_air' and the flame. Check it.")
        return self


class HeatPump(Component, Transfer):
    """A heat pump whose COP is a share of Carnot's. Sizes, costs and shares refer to the heat given off."""

    type: Literal["heat_pump"]
    input: Carrier
    """The carrier that drives it."""
    output: Carrier | None = None
    """The carrier that it heats. Without one, it gives its heat to the streams, at `t_sink`."""
    source: Carrier | None = None
    """The carrier from which it takes heat. Without one, the source is free, like air or a river."""
    cools: Carrier | None = None
    """Instead of `source`: a carrier of cold, to which it delivers the heat that it takes."""
    from_streams: bool = False
    """Instead of `source`: it takes heat from the streams, at `t_source`."""
    t_source: VaryingTemperature
    """The temperature at which it takes heat, such as weather.temp_air."""
    t_sink: VaryingTemperature
    """The temperature at which it gives heat."""
    carnot_share: Efficiency = 0.5
    """Its COP as a share of T_sink / (T_sink - T_source)."""
    min_lift: Annotated[Kelvin, Field(gt=0)] = 10.0
    """A smaller lift counts as this one, which keeps the COP finite."""
    min_load: Share = 0.0
    """It is either off or runs at this share of its size at least."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit of heat given off."""
    size: Annotated[Size | None, sized_in("kW")] = None
    """The most heat given off; unlimited and free if absent."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(map(bool, (self.source, self.cools, self.from_streams))) > 1:
            raise KeyProblem("source", "is given in two ways. Keep one of 'source', 'cools' and 'from_streams'.")
        for key, is_stream in (("t_source", self.from_streams), ("t_sink", self.output is None)):
            if is_stream and getattr(self, key).constant is None:
                raise KeyProblem(key, "must be one number where it meets the streams. Give one, or use a carrier.")
        source, sink = self.t_source.constant, self.t_sink.constant
        if source is not None and sink is not None and sink <= source:
            raise KeyProblem("t_sink", "is not above 't_source', so there is no lift. Use an exchanger instead.")
        return self


class VapourCycle(Component, Transfer):
    """A refrigerant on several saturation levels, of which the model picks compressors, stages and valves.

    With two levels it is a plain chiller, heat pump or vapour recompression.
    """

    type: Literal["vapour_cycle"]
    input: Carrier
    """The carrier that drives the compressors."""
    fluid: str
    """CoolProp's name for it, such as ammonia, water or R1234ze(E)."""
    levels: Annotated[tuple[Temperature, ...], Field(min_length=2, max_length=30)]
    """The candidate saturation temperatures."""
    compressors: tuple[tuple[Temperature, Temperature], ...] = ()
    """The candidate compressors, each from one level to a higher one; all pairs by default."""
    max_lift: Kelvin | None = None
    """Leaves out compressors with a larger lift."""
    isentropic_efficiency: Efficiency = 0.75
    """Of each compressor."""
    subcooling: Kelvin = 0.0
    """Liquid may be cooled this far below saturation before a valve."""
    intercooling: bool = True
    """Compressed vapour may be cooled by flashing liquid into it, as well as by an exchanger."""
    superheat: Literal["own", "saturation"] = "own"
    """Superheat is given off at its `own` temperatures, or in the condenser at `saturation`."""
    running_cost: RunningCost = NOTHING
    """Cost for each unit of compressor work."""
    size: Annotated[Size | None, sized_in("kW")] = None
    """The power of each compressor, each bought on its own; unlimited and free if absent."""

    @property
    def lifts(self) -> list[tuple[float, float]]:
        pairs = self.compressors or combinations(sorted(self.levels), 2)
        return [(low, high) for low, high in dict.fromkeys(pairs) if high - low <= (self.max_lift or float("inf"))]

    def parts(self, name: str) -> Iterator[Part]:
        for low, high in self.lifts if self.size else ():
            assert self.size
            yield Part(name if len(self.lifts) == 1 else f"{name} {low:g} to {high:g} °C", "size", self.size, "kW")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(set(self.levels)) < len(self.levels):
            raise KeyProblem("levels", "lists a level twice, which leaves no lift. Remove one.")
        if any(low >= high or not {low, high} <= set(self.levels) for low, high in self.compressors):
            raise KeyProblem("compressors", "must each lead from one of the 'levels' to a higher one. Check them.")
        if not self.lifts:
            raise KeyProblem("max_lift", "leaves no compressor. Raise it.")
        return self


class HotWaterStore(Store, Transfer):
    """A stratified tank between two temperatures, charged and discharged by the streams or by a carrier."""

    size_unit: ClassVar[str] = "m3"

    type: Literal["hot_water_store"]
    t_hot: Temperature
    """The temperature of the full tank."""
    t_cold: Temperature
    """The temperature of the empty tank."""
    carrier: Carrier | None = None
    """The carrier that it stores. Without one, it exchanges heat with the streams."""
    heat_capacity: HeatCapacity = 1.16
    """Of its content; water's by default."""
    size: Annotated[Size, sized_in("m3")]
    """The volume."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.t_hot <= self.t_cold:
            raise KeyProblem("t_hot", "is not above 't_cold', so the tank holds no heat. Check both.")
        return self
