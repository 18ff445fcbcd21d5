"""Schema of a batch process: its equipment, materials, tasks and the exchangers between tasks."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from heatwright.errors import suggest
from heatwright.study.components.base import Component, Part
from heatwright.study.fields import (
    NOTHING,
    Carrier,
    Hours,
    KeyProblem,
    Money,
    Name,
    Power,
    RunningCost,
    Share,
    Spec,
    Unit,
    as_list,
    sized_in,
)
from heatwright.study.heat import Course, FilmCoefficient, Kelvin, Transfer
from heatwright.study.size import Size


def _clock(value: Any) -> Any:
    match = re.fullmatch(r"(\d{1,3}):([0-5]\d)", value) if isinstance(value, str) else None
    return f"{int(match[1]) * 60 + int(match[2])} min" if match else value


def _names_to_keys(value: Any) -> Any:
    """A name, or a list of names, stands for a mapping from each to its defaults."""
    names = [value] if isinstance(value, str) else value
    return {str(name): {} for name in names} if isinstance(names, list) else value


def _share_alone(value: Any) -> Any:
    return value if isinstance(value, dict) else {"share": value}


def _exact_amount(value: Any) -> Any:
    return value if isinstance(value, dict) else {"min": value, "max": value}


_LEAST_FILL = 1e-3
Span = Annotated[float, Field(ge=0), Unit("h")]
Moment = Annotated[Span, BeforeValidator(_clock)]
Mass = Annotated[float, Field(ge=0), Unit("t")]
Count = Annotated[int, Field(ge=0)]
ByName = BeforeValidator(_names_to_keys)


class Range(Spec):
    """An amount between two limits. A bare quantity stands for exactly that."""

    min: Mass = 0.0
    """At least."""
    max: Mass | None = None
    """At most."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max is not None and self.max < self.min:
            raise KeyProblem("max", "is below 'min'. Swap them.")
        return self


Amount = Annotated[Range, BeforeValidator(_exact_amount)]


class Equipment(Spec):
    """Runs one batch at a time."""

    size: Annotated[Size | None, sized_in("t")] = None
    """The largest batch that it holds; unlimited and free if absent."""
    types: Annotated[dict[Name, Size], sized_in("t")] = Field(default_factory=dict)
    """Instead of `size`: the kinds on offer, of which one at most is installed."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.size and self.types:
            raise KeyProblem("types", "and 'size' both give the size. Keep one.")
        return self

    def parts(self, name: str) -> list[Part]:
        own = [Part(name, f"equipment.{name}.size", self.size, "t")] if self.size else []
        return own + [
            Part(f"{name} {kind}", f"equipment.{name}.types.{kind}", s, "t") for kind, s in self.types.items()
        ]


class State(Spec):
    """A material between tasks."""

    initial: Mass | Literal["chosen"] = 0.0
    """The stock at the start of each schedule. `chosen` lets the model bring in as much feed as it needs."""
    price: Annotated[float, Unit("money/t")] = 0.0
    """Earned on what the schedule adds to it or delivers, and paid on what it uses up or receives."""
    storable: bool = True
    """False if it must go straight from one task into the next."""
    max_wait: Span | None = None
    """The longest that it may be kept."""
    size: Annotated[Size | None, sized_in("t")] = None
    """The vessel that holds it; unlimited and free if absent."""
    vessel: Name | None = None
    """The vessel's name in the results; the state's own by default."""
    holding_cost: Annotated[float, Field(ge=0), Unit("money/(t h)")] = 0.0
    """For each tonne and hour in stock."""
    production: Amount | None = None
    """What one schedule must add to it, deliveries included."""
    deliveries: dict[Moment, Amount] = Field(default_factory=dict)
    """What leaves the plant at these times."""
    receipts: dict[Moment, Amount] = Field(default_factory=dict)
    """What arrives at these times."""

    @model_validator(mode="before")
    @classmethod
    def _initial_has_unit(cls, data: Any) -> Any:
        if isinstance(data, dict) and str(data.get("initial", 0)).isalpha() and data["initial"] != "chosen":
            raise KeyProblem("initial", "is not understood. Give a mass such as 200 t, or the word chosen.")
        return data


class Use(Spec):
    """A task on one piece of equipment."""

    min_batch: Mass = 0.0
    """The smallest batch. A task that would cost or do something even when empty takes a thousandth of the largest."""
    max_batch: Mass | None = None
    """The largest batch, where it is less than the equipment holds."""
    min_fill: Share = 0.0
    """The smallest batch, as a share of the equipment's size."""
    max_fill: Annotated[float, Field(gt=0), Unit("")] = 1.0
    """The largest batch, as a share of the equipment's size."""
    cleaning: Span = 0.0
    """The equipment stays blocked for this long after each batch."""
    cost: Money = 0.0
    """For each batch."""
    cost_per_tonne: Annotated[float, Field(ge=0), Unit("money/t")] = 0.0
    """For each tonne of a batch."""


class Transferred(Spec):
    """A part of a batch that enters or leaves. A bare number stands for its share."""

    share: Annotated[float, Field(gt=0), Unit("")]
    """Of the batch."""
    delay: Span | None = None
    """After the task's start. By default inputs enter at its start, and outputs leave at its end."""


class Wait(Spec):
    """The time from the end of one task to the start of the next."""

    min_wait: Span = 0.0
    """At least."""
    max_wait: Span | None = None
    """At most; 0 for no wait."""


class TaskStream(Course):
    """Heating or cooling that a task needs while it runs."""

    heat: Power = 0.0
    """The load, or its fixed part."""
    cp: Annotated[float, Field(ge=0), Unit("kW/K")] = 0.0
    """The heat capacity flow rate, instead of `heat`."""
    per_tonne: Annotated[float, Field(ge=0), Unit("kW/t")] = 0.0
    """The further load for each tonne of the batch."""
    offsets: tuple[Span, ...] = (0.0,)
    """The times after the task's start at which a match through one of the `exchangers` may begin."""

    @property
    def fixed_kw(self) -> float:
        return self.heat + self.cp * abs(self.t_supply - self.t_target)

    @model_validator(mode="after")
    def _has_load(self) -> Self:
        if (self.heat and self.cp) or not (self.fixed_kw or self.per_tonne):
            raise KeyProblem("heat", "or else 'cp' gives the load, or 'per_tonne' does. Give one of the first two.")
        return self


class Task(Spec):
    """A step of the recipe."""

    duration: Hours
    """How long it runs."""
    equipment: Annotated[dict[Name, Use], ByName] = Field(default_factory=dict)
    """Where it can run: a name, a list of alternatives, or a mapping. Without any, it runs one batch at a time."""
    count: Count | tuple[Count, Count] | None = None
    """Batches in each schedule: a number, or the least and the most. As many as pay by default."""
    window: tuple[Moment, Moment] | None = None
    """Its earliest start and latest end, such as [06:00, 18:00]."""
    after: Annotated[dict[Name, Wait], ByName] = Field(default_factory=dict)
    """Each batch follows one batch of each of these tasks."""
    draws: dict[Carrier, Annotated[float, Unit("kW")]] = Field(default_factory=dict)
    """Power that it takes while it runs; negative if it gives it off."""
    draws_per_tonne: dict[Carrier, Annotated[float, Unit("kW/t")]] = Field(default_factory=dict)
    """Further power for each tonne of the batch."""
    needs: dict[Carrier, Annotated[float, Unit("kWh")]] = Field(default_factory=dict)
    """Energy that must be there when it starts, such as hot water from a tank. It is drawn in its first step."""
    streams: dict[Name, TaskStream] = Field(default_factory=dict)
    """Its heat streams. Tasks that use the same name take turns on one stream."""
    inputs: dict[Name, Annotated[Transferred, BeforeValidator(_share_alone)]] = Field(default_factory=dict)
    """The states that a batch is made from."""
    outputs: dict[Name, Annotated[Transferred, BeforeValidator(_share_alone)]] = Field(default_factory=dict)
    """The states that it becomes."""

    @property
    def has_batch_size(self) -> bool:
        per_tonne = self.draws_per_tonne or any(stream.per_tonne for stream in self.streams.values())
        return bool(self.inputs or self.outputs or per_tonne or any(use.min_batch for use in self.equipment.values()))

    @property
    def counts(self) -> tuple[float, float]:
        if self.count is None:
            return 0, float("inf")
        return (self.count, self.count) if isinstance(self.count, int) else self.count

    @model_validator(mode="after")
    def _within_duration(self) -> Self:
        for side in ("inputs", "outputs"):
            for name, part in getattr(self, side).items():
                if (part.delay or 0) > self.duration:
                    raise KeyProblem(f"{side}.{name}.delay", "is longer than the task. Raise 'duration'.")
        for name, stream in self.streams.items():
            if max(stream.offsets, default=0) >= self.duration:
                raise KeyProblem(f"streams.{name}.offsets", "must lie before the task's end. Lower them.")
        return self


class Exchanger(Spec):
    """Matches a hot with a cold task on two pieces of equipment, or a task with a `mixed_tank`."""

    between: tuple[Name, Name]
    """Its two sides."""
    u: FilmCoefficient
    """The overall heat transfer coefficient."""
    mean_dt: Annotated[Kelvin, Field(gt=0)] | None = None
    """The temperature difference that sizes it. By default the tasks' log mean, and `heat.dt_min` for a tank."""
    cost: Money = 0.0
    """For each match."""
    running_cost: RunningCost = NOTHING
    """For each unit of heat."""
    size: Annotated[Size, sized_in("m2")]
    """The area."""


class Batch(Component, Transfer):
    """Tasks to schedule: once for a campaign, or else once for each type of day."""

    links_steps: ClassVar[bool] = True
    is_built_late: ClassVar[bool] = True

    type: Literal["batch"]
    days: Annotated[tuple[Name, ...], BeforeValidator(as_list)] = ()
    """The `time.day_types` on which it runs; all by default."""
    equipment: Annotated[dict[Name, Equipment], ByName] = Field(default_factory=dict)
    """The vessels and machines in which tasks run: a list of names, or a mapping."""
    states: dict[Name, State] = Field(default_factory=dict)
    """Feeds, intermediates and products."""
    tasks: Annotated[dict[Name, Task], Field(min_length=1)]
    """The recipe."""
    exchangers: dict[Name, Exchanger] = Field(default_factory=dict)
    """For matches in which each side has one partner at a time. Use them with `heat.recovery: none`."""

    def vessel(self, state: str) -> Part | None:
        spec = self.states[state]
        return Part(spec.vessel or state, f"states.{state}.size", spec.size, "t") if spec.size else None

    def exchanger(self, name: str) -> Part:
        return Part(name, f"exchangers.{name}.size", self.exchangers[name].size, "m2")

    def parts(self, name: str) -> Iterator[Part]:
        yield from (part for own, spec in self.equipment.items() for part in spec.parts(own))
        yield from (part for state in self.states if (part := self.vessel(state)))
        yield from map(self.exchanger, self.exchangers)

    def references(self) -> Iterator[tuple[str, str, str]]:
        for name, exchanger in self.exchangers.items():
            outside = [side for side in exchanger.between if side not in self.equipment]
            yield from ((f"exchangers.{name}.between", side, "mixed_tank") for side in outside)

    def largest_batch(self, task: Task, equipment: str) -> float:
        use, parts = task.equipment[equipment], self.equipment[equipment].parts(equipment)
        holds = max((part.size.existing + part.size.most_added for part in parts), default=float("inf"))
        return min(float("inf") if use.max_batch is None else use.max_batch, use.max_fill * holds)

    def least_batch(self, task: Task, equipment: str) -> float:
        """An empty batch must not count, or have a fixed heat or flow: it could run on equipment that is not there."""
        use = task.equipment[equipment]
        is_counted = (
            task.counts[0] or task.after or any(self.tasks[n] is task for t in self.tasks.values() for n in t.after)
        )
        has_fixed_part = use.cost or task.draws or task.needs or any(s.fixed_kw for s in task.streams.values())
        is_matched = any(equipment in exchanger.between for exchanger in self.exchangers.values())
        matters = task.has_batch_size and (is_counted or has_fixed_part or is_matched)
        return use.min_batch or (_LEAST_FILL * self.largest_batch(task, equipment) if matters else 0.0)

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        for name, task in self.tasks.items():
            named: dict[str, dict] = {
                "equipment": self.equipment,
                "after": self.tasks,
                "inputs": self.states,
                "outputs": self.states,
            }
            for key, known in named.items():
                for entry in getattr(task, key):
                    if entry not in known:
                        raise KeyProblem(f"tasks.{name}.{key}", f"'{entry}' is not defined. {suggest(entry, known)}")
            limits = [self.largest_batch(task, equipment) for equipment in task.equipment]
            if task.has_batch_size and max(limits, default=float("inf")) == float("inf"):
                raise KeyProblem(
                    f"tasks.{name}.equipment", "must limit the batch. Give 'max_batch', or a size with 'max'."
                )
            if not task.has_batch_size and any(self.equipment[e].parts(e) for e in task.equipment):
                raise KeyProblem(f"tasks.{name}.equipment", "has a size, but the task has no batch. Give 'min_batch'.")
        for name, exchanger in self.exchangers.items():
            if len(set(exchanger.between)) < 2 or not set(exchanger.between) & set(self.equipment):
                raise KeyProblem(f"exchangers.{name}.between", "needs two sides, one of them equipment. Check them.")
        return self
