"""Which streams of which tasks an exchanger could match. The model and its audit share this, and nothing more."""

from dataclasses import dataclass
from itertools import product

from heatwright.model.heat import in_process_zone, stream_along
from heatwright.physics.exchangers import log_mean_difference
from heatwright.physics.streams import Stream
from heatwright.study.components.batch import Batch, TaskStream
from heatwright.study.schema import Study


@dataclass(frozen=True)
class Duty:
    """A stream of a task."""

    task: str
    line: str
    spec: TaskStream

    @property
    def name(self) -> str:
        return f"{self.task}: {self.line}"

    def stream(self, batch: Batch, study: Study) -> Stream:
        return in_process_zone(study, stream_along(study, self.name, self.spec, batch))


@dataclass(frozen=True)
class Side:
    """A duty on a piece of equipment, or without a duty, a tank."""

    place: str
    duty: Duty | None = None

    @property
    def name(self) -> str:
        return self.duty.name if self.duty else self.place


@dataclass(frozen=True)
class Pairing:
    exchanger: str
    hot: Side
    cold: Side
    kw_per_m2: float
    tank_limit: float | None = None
    """The temperature below which a tank must stay to take the heat, or above which to give it."""

    @property
    def quantity(self) -> str:
        return f"{self.exchanger}: {self.hot.name} to {self.cold.name}"

    @property
    def task_sides(self) -> list[tuple[str, Duty]]:
        return [(side.place, side.duty) for side in (self.hot, self.cold) if side.duty]

    @property
    def tank(self) -> str | None:
        return next((side.place for side in (self.hot, self.cold) if side.duty is None), None)


def duties_of(spec: Batch) -> list[Duty]:
    return [Duty(name, line, stream) for name, task in spec.tasks.items() for line, stream in task.streams.items()]


def _sides(spec: Batch, study: Study, place: str, kind: str) -> list[Side]:
    if place not in spec.equipment:
        return [Side(place)] if place in study.enabled else []
    own = [duty for duty in duties_of(spec) if place in spec.tasks[duty.task].equipment]
    return [Side(place, duty) for duty in own if duty.spec.known_kind == kind]


def _pairing(spec: Batch, study: Study, name: str, hot: Side, cold: Side) -> Pairing | None:
    exchanger, least = spec.exchangers[name], study.heat.dt_min
    if hot.duty and cold.duty:
        ends = hot.duty.spec.t_supply - cold.duty.spec.t_target, hot.duty.spec.t_target - cold.duty.spec.t_supply
        if min(ends) < least - 1e-9 or min(ends) <= 0:
            return None
        return Pairing(name, hot, cold, exchanger.u * (exchanger.mean_dt or float(log_mean_difference(*ends))))
    duty = hot.duty or cold.duty
    assert duty
    limit = duty.spec.t_target + (-least if hot.duty else least)
    return Pairing(name, hot, cold, exchanger.u * (exchanger.mean_dt or least), limit)


def pairings_of(spec: Batch, study: Study) -> list[Pairing]:
    found = [
        _pairing(spec, study, name, hot, cold)
        for name, exchanger in spec.exchangers.items()
        for giver, taker in (exchanger.between, exchanger.between[::-1])
        for hot, cold in product(_sides(spec, study, giver, "hot"), _sides(spec, study, taker, "cold"))
    ]
    return [pairing for pairing in found if pairing and pairing.kw_per_m2 > 0]
