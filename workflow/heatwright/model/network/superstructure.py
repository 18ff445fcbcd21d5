"""The exchangers that could be, and the pairs of streams that each could serve.

Stages run from the hot end. Stage 0 holds the last heaters, and the one after `stages` the last coolers.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from heatwright.errors import InputError, located, suggest
from heatwright.model.heat import WHOLE_SITE, quantity_of
from heatwright.physics.streams import Stream
from heatwright.study.network import ExistingExchanger, NetworkSettings
from heatwright.study.schema import Study

OWNER = "(exchangers)"
"""Stands in the `component` column for the network as a whole."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Side:
    """A stream as exchangers see it. A utility enters and leaves each of them at its own two temperatures."""

    component: str
    stream: Stream
    is_process: bool
    line: str | None = None

    @property
    def label(self) -> str:
        return f"{self.component}.{quantity_of(self.stream)}"

    @property
    def pipe(self) -> str:
        """What an exchanger is connected to."""
        where = "" if self.stream.zone == WHOLE_SITE else f" in {self.stream.zone}"
        return f"{self.component}.{self.line}{where}" if self.line else self.label

    @property
    def names(self) -> set[str]:
        """All by which a study may refer to it."""
        own = {self.stream.name, self.line or self.stream.name}
        return {self.component, self.label, *own, *(f"{self.component}.{name}" for name in own)}


@dataclass(frozen=True)
class Unit:
    """An exchanger. `pairs` are the hot and cold sides, by number, that can take turns in it."""

    name: str
    stage: int
    pairs: tuple[tuple[int, int], ...]
    existing_m2: float = 0.0
    may_grow: bool = True


def approach_of(hot: Stream, cold: Stream) -> float:
    return hot.dt_contribution + cold.dt_contribution


def widest_ends(hot: Side, cold: Side, stage: int, stages: int) -> tuple[float, float]:
    """The largest temperature differences that the hot and the cold end of an exchanger can have."""
    hot_is_done = not hot.is_process or (stage > stages and not hot.stream.optional)
    cold_is_done = not cold.is_process or (stage == 0 and not cold.stream.optional)
    hot_out = hot.stream.t_target if hot_is_done else hot.stream.t_supply
    cold_out = cold.stream.t_target if cold_is_done else cold.stream.t_supply
    return hot.stream.t_supply - cold_out, hot_out - cold.stream.t_supply


def narrowest_ends(hot: Side, cold: Side) -> tuple[float, float]:
    hot_in = hot.stream.t_target if hot.is_process else hot.stream.t_supply
    cold_in = cold.stream.t_target if cold.is_process else cold.stream.t_supply
    return hot_in - cold.stream.t_target, hot.stream.t_target - cold_in


def is_forbidden(settings: NetworkSettings, hot: Side, cold: Side) -> bool:
    return any(hot.names & set(match.hot) and cold.names & set(match.cold) for match in settings.forbidden)


class _Layout:
    def __init__(self, study: Study, sides: Sequence[Side]) -> None:
        self.study, self.sides, self.settings = study, sides, study.heat.network
        self.stages = self.settings.stages

    def can_meet(self, pair: tuple[int, int], stage: int) -> bool:
        hot, cold = (self.sides[number] for number in pair)
        if hot.stream.zone != cold.stream.zone or hot.pipe == cold.pipe or is_forbidden(self.settings, hot, cold):
            return False
        room = min(widest_ends(hot, cold, stage, self.stages)) - approach_of(hot.stream, cold.stream)
        return room >= -_ROUNDING and hot.stream.heat_kw > 0 and cold.stream.heat_kw > 0

    def named(self, names: Sequence[str], kind: str) -> list[int]:
        """A component that a scenario has switched off is known, and has no sides."""
        known = {name for side in self.sides if side.stream.kind == kind for name in side.names}
        for name in names:
            if name not in known and name.partition(".")[0] not in self.study.components.keys() - self.study.enabled:
                raise InputError(f"no {kind} stream, line or utility is called '{name}'", suggest(name, known), [kind])
        return [n for n, side in enumerate(self.sides) if side.stream.kind == kind and side.names & set(names)]

    def _is_process(self, numbers: list[int], kind: str) -> bool:
        sides = [self.sides[number] for number in numbers]
        pipes = sorted({side.pipe for side in sides})
        if len(pipes) > 1 and any(side.is_process for side in sides):
            remedy = "Name one stream as component.stream, or one line, or utilities only."
            raise InputError(f"stands for {', '.join(pipes)}, which cannot share an exchanger", remedy, [kind])
        return any(side.is_process for side in sides)

    def existing(self, name: str, spec: ExistingExchanger) -> Unit:
        hot, cold = self.named(spec.hot, "hot"), self.named(spec.cold, "cold")
        hot_is_process, cold_is_process = self._is_process(hot, "hot"), self._is_process(cold, "cold")
        if hot and cold and not (hot_is_process or cold_is_process):
            raise InputError("joins two utilities, which meet without an exchanger of the network", "Remove it.")
        if (spec.stage or 0) > self.stages:
            raise InputError(f"lies beyond the {self.stages} stages", "Lower it, or raise 'stages'.", ["stage"])
        stage = spec.stage or (0 if not hot_is_process else 1 if cold_is_process else self.stages + 1)
        pairs = tuple(pair for pair in product(hot, cold) if self.can_meet(pair, stage))
        if hot and cold and not pairs:
            remedy = "Check the temperatures, zones, 'dt_min' and 'forbidden', or give it an inner 'stage'."
            raise InputError("can pass no heat between its sides", remedy)
        return Unit(name, stage, pairs, spec.area, spec.enlarge and self.settings.new)

    def _pipes(self, kind: str) -> dict[str, list[int]]:
        pipes = defaultdict(list)
        for number, side in enumerate(self.sides):
            if side.stream.kind == kind:
                pipes[side.pipe].append(number)
        return pipes

    def _is_outermost(self, utility: Side) -> bool:
        """Whether no other utility of its zone is hotter, or colder if it cools."""
        own = utility.stream
        others = (s.stream for s in self.sides if not s.is_process and s.stream.zone == own.zone)
        return all(own.sign * (own.t_supply - other.t_supply) >= 0 for other in others if other.kind == own.kind)

    def _stages_of(self, pairs: list[tuple[int, int]]) -> list[int]:
        hot, cold = (self.sides[number] for number in pairs[0])
        inner = list(range(1, self.stages + 1))
        if hot.is_process == cold.is_process:
            return inner if hot.is_process else []
        end, utility = (0, hot) if cold.is_process else (self.stages + 1, cold)
        stays_at_end = self._is_outermost(utility) and all(self.can_meet(pair, end) for pair in pairs)
        return [end] if stays_at_end else [end, *inner]

    def new(self, existing: list[Unit]) -> Iterator[Unit]:
        """Where an existing exchanger could be enlarged, no second one is offered beside it."""
        taken = {(unit.stage, pair) for unit in existing if unit.may_grow for pair in unit.pairs}
        for (hot_pipe, hot), (cold_pipe, cold) in product(self._pipes("hot").items(), self._pipes("cold").items()):
            pairs = list(product(hot, cold))
            for stage in self._stages_of(pairs):
                possible = tuple(pair for pair in pairs if self.can_meet(pair, stage))
                if any((stage, pair) not in taken for pair in possible):
                    place = f", stage {stage}" if 0 < stage <= self.stages else ""
                    yield Unit(f"{hot_pipe} to {cold_pipe}{place}", stage, possible)


def _check_transfer(hot: Side, cold: Side) -> None:
    for side in (hot, cold):
        if side.stream.htc is None:
            remedy = "Give it an 'htc', or give 'heat.htc', such as 1 kW/(m2 K)."
            raise InputError(f"the stream {side.label} has no film coefficient", remedy)
    if approach_of(hot.stream, cold.stream) <= 0:
        remedy = "Give 'heat.dt_min' or a 'dt_contribution' above 0."
        raise InputError(f"{hot.label} and {cold.label} have no least approach, so an area may be endless", remedy)


def units_of(study: Study, sides: Sequence[Side]) -> list[Unit]:
    layout, units = _Layout(study, sides), []
    for number, match in enumerate(layout.settings.forbidden):
        with located(f"forbidden.{number}"):
            named = layout.named(match.hot, "hot"), layout.named(match.cold, "cold")
            if all(any(not sides[side].is_process for side in own) for own in named):
                remedy = "Name process streams on one side. To keep utilities apart, give them a 'zone'."
                raise InputError("has utilities on both sides, which meet without an exchanger of the network", remedy)
    for name, spec in layout.settings.existing.items():
        with located(f"existing.{name}"):
            units.append(layout.existing(name, spec))
    units += list(layout.new(units)) if layout.settings.new else []
    for hot, cold in (pair for unit in units for pair in unit.pairs):
        _check_transfer(sides[hot], sides[cold])
    return units
