"""What building a model would refuse, found without building one, so that `heatwright check` stays quick."""

from heatwright.errors import located
from heatwright.model.context import Context
from heatwright.model.heat import cycle_states_of, utility_zones
from heatwright.model.scheduling.clock import clock_of
from heatwright.series.day_types import types_of_days
from heatwright.series.inputs import Inputs
from heatwright.series.timeline import Timeline
from heatwright.study.components.base import Component
from heatwright.study.components.batch import Batch
from heatwright.study.components.thermal import Process, VapourCycle
from heatwright.study.schema import Study


def _check_component(spec: Component, context: Context) -> None:
    if isinstance(spec, Batch):
        clock = clock_of(spec, context)
        for name, task in spec.tasks.items():
            for equipment in task.equipment or [None]:
                clock.possible_starts(name, task, equipment)
    elif not isinstance(spec, Process) and (zone := getattr(spec, "zone", None)):
        utility_zones(context.study, context.zones, zone)
    if isinstance(spec, VapourCycle):
        cycle_states_of(spec)


def check_components(study: Study, inputs: Inputs) -> None:
    context = Context.of(study, inputs, Timeline.chronological(inputs.calendar))
    types_of_days(study, inputs.calendar)
    for name, spec in study.enabled.items():
        with located(study.path, f"components.{name}"):
            _check_component(spec, context)
