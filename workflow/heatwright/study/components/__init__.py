"""The component types that a study may use."""

from typing import Annotated, Any, get_args

from pydantic import PlainValidator, ValidationInfo

from heatwright.errors import suggest
from heatwright.study.components.base import Component
from heatwright.study.components.batch import Batch
from heatwright.study.components.hub import Converter, Demand, Dump, Market, Source, Storage
from heatwright.study.components.solar import Collector, ConcentratingPvt, Pv
from heatwright.study.components.tank import MixedTank, TankCollector
from heatwright.study.components.thermal import Boiler, HeatPump, HotWaterStore, Process, Utility, VapourCycle
from heatwright.study.fields import KeyProblem

_CLASSES: list[type[Component]] = [Market, Demand, Converter, Storage, Source, Pv, Dump]
_CLASSES += [Process, Utility, Boiler, HeatPump, VapourCycle, Collector, ConcentratingPvt, HotWaterStore]
_CLASSES += [Batch, MixedTank, TankCollector]
COMPONENT_TYPES = {get_args(spec.model_fields["type"].annotation)[0]: spec for spec in _CLASSES}


def _by_type(data: Any, info: ValidationInfo) -> Component:
    if not isinstance(data, dict):
        raise ValueError("expected a component. Write it like {type: demand, carrier: heat, load: 1 MW}.")
    if "type" not in data:
        raise KeyProblem("type", f"is missing. Choose from: {', '.join(COMPONENT_TYPES)}.")
    if str(data["type"]) not in COMPONENT_TYPES:
        raise KeyProblem("type", f"unknown type '{data['type']}'. {suggest(data['type'], COMPONENT_TYPES)}")
    return COMPONENT_TYPES[data["type"]].model_validate(data, context=info.context)


AnyComponent = Annotated[Component, PlainValidator(_by_type)]
