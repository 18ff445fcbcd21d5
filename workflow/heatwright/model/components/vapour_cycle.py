"""The heat pump superstructure (after Wallerand et al. 2018): every way a fluid can take between its levels.

Each level has a saturated liquid and a saturated vapour. A *path* moves fluid between these, and may give or take heat
or work on its way. Each path keeps its own energy balance, so balancing the masses at each level closes the cycle.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.heat import cycle_states_of, stream_of
from heatwright.model.investment import invest
from heatwright.model.ledger import Account
from heatwright.model.problem import Linear
from heatwright.physics.cycles import CycleStates
from heatwright.physics.streams import Stream
from heatwright.study.components.thermal import VapourCycle
from heatwright.study.schema import Study

_SECONDS = 3600.0
_FINE_GRID_K, _FINE_SUPERHEAT_K = 5.0, 30.0
State = tuple[int, str]


@dataclass(frozen=True)
class _Path:
    """For each kg that takes it: the kg that each state gains, the kJ of work, and its streams with their kJ."""

    name: str
    gains: dict[State, float]
    heat: list[Stream] = field(default_factory=list)
    lift: tuple[float, float] | None = None
    work: float = 0.0


def _arriving(states: CycleStates, source: State, level: int, enthalpy: float) -> dict[State, float]:
    """Fluid of this enthalpy joins a level. What it has beyond saturated liquid boils off, or condenses if negative."""
    vapour = (enthalpy - states.h_liquid[level]) / (states.h_vapour[level] - states.h_liquid[level])
    return {source: -1.0, (level, "vapour"): vapour, (level, "liquid"): 1 - vapour}


def _phase_changes(spec: VapourCycle, study: Study, states: CycleStates) -> list[_Path]:
    paths = []
    for level, t in enumerate(states.temperature):
        latent = states.h_vapour[level] - states.h_liquid[level]
        for name, sign in (("evaporator", 1.0), ("condenser", -1.0)):
            # Nothing can compress the vapour of the top level, or feed a condenser at the bottom.
            if level != (len(states.temperature) - 1 if sign > 0 else 0):
                stream = stream_of(study, f"{name} {t:g}", t, t, "cold" if sign > 0 else "hot", spec, heat_kw=latent)
                paths.append(_Path(stream.name, {(level, "vapour"): sign, (level, "liquid"): -sign}, [stream]))
    return paths


def _superheat_top(spec: VapourCycle, t_discharge: float, t_saturation: float) -> float:
    """Rounded down, which errs on the safe side and lets many compressors share the cascade's rows."""
    if spec.superheat == "saturation":
        return t_saturation
    grid = _FINE_GRID_K if t_discharge - t_saturation < _FINE_SUPERHEAT_K else 2 * _FINE_GRID_K
    return max(grid * np.floor(t_discharge / grid), t_saturation)


def _compressors(spec: VapourCycle, study: Study, states: CycleStates) -> list[_Path]:
    paths = []
    for lift in spec.lifts:
        low, high = (int(np.searchsorted(states.temperature, t)) for t in lift)
        name, superheat = f"compressor {lift[0]:g} to {lift[1]:g}", states.superheat[low, high]
        common = _Path(name, {}, [], lift, states.work[low, high])
        if superheat > 0:
            t_top = _superheat_top(spec, states.t_discharge[low, high], lift[1])
            cooler = stream_of(
                study, f"superheat {t_top:g} to {lift[1]:g}", t_top, lift[1], "hot", spec, heat_kw=superheat
            )
            paths.append(replace(common, gains={(low, "vapour"): -1.0, (high, "vapour"): 1.0}, heat=[cooler]))
        # At the top level, flashing only turns superheat into a colder form of the same heat.
        if superheat <= 0 or (spec.intercooling and high < len(states.temperature) - 1):
            gains = _arriving(states, (low, "vapour"), high, states.h_discharge[low, high])
            paths.append(replace(common, name=f"{name}, flashed", gains=gains))
    return paths


def _valves(spec: VapourCycle, study: Study, states: CycleStates) -> list[_Path]:
    paths = []
    for low, high in combinations(range(len(states.temperature)), 2):
        t_high, t_low = states.temperature[high], states.temperature[low]
        name, source = f"valve {t_high:g} to {t_low:g}", (high, "liquid")
        paths.append(_Path(name, _arriving(states, source, low, states.h_liquid[high])))
        if spec.subcooling:
            given = states.h_liquid[high] - states.h_subcooled[high]
            cooler = stream_of(
                study, f"subcooler {t_high:g}", t_high, states.t_subcooled[high], "hot", spec, heat_kw=given
            )
            paths.append(
                _Path(f"{name}, subcooled", _arriving(states, source, low, states.h_subcooled[high]), [cooler])
            )
    return paths


def _paths(spec: VapourCycle, context: Context, name: str) -> list[_Path]:
    states = cycle_states_of(spec)
    unbuilt = {lift for lift, part in zip(spec.lifts, spec.parts(name), strict=False) if part.name in context.unbuilt}
    paths = [path for kind in (_phase_changes, _compressors, _valves) for path in kind(spec, context.study, states)]
    return [path for path in paths if path.lift not in unbuilt]


def _by_stream(paths: list[_Path]) -> dict[Stream, dict[int, float]]:
    """Each stream, with the kJ that each path puts into it."""
    users: dict[Stream, dict[int, float]] = defaultdict(dict)
    for number, path in enumerate(paths):
        for stream in path.heat:
            users[replace(stream, heat_kw=1.0)][number] = stream.heat_kw
    return users


def _uncompressed(paths: list[_Path]) -> list[dict[int, float]]:
    """For each evaporator: its flow less what the compressors draw from its level. Any more would only condense again,
    and carry heat between streams without any machine."""
    rows = []
    for number, path in enumerate(paths):
        if path.name.startswith("evaporator"):
            vapour = next(state for state, gain in path.gains.items() if gain > 0)
            drawn = {n: -1.0 for n, other in enumerate(paths) if other.lift and other.gains.get(vapour) == -1.0}
            rows.append({number: 1.0} | drawn)
    return rows


def build(spec: VapourCycle, account: Account) -> None:
    context = account.context
    paths = _paths(spec, context, account.name)
    # A flow is counted in kW of latent heat, which keeps all factors near 1 whatever the fluid.
    latent = paths[0].heat[0].heat_kw
    steps = np.arange(len(account.timeline))
    flows = account.columns("flow", np.tile(steps, len(paths)))
    by_path = [flows[number * len(steps) : (number + 1) * len(steps)] for number in range(len(paths))]

    def weighted(factors: dict[int, float]) -> Linear:
        first, *others = (by_path[number].scaled(factor) for number, factor in factors.items())
        return sum(others, first)

    for state in dict.fromkeys(state for path in paths for state in path.gains):
        gains = {number: path.gains[state] for number, path in enumerate(paths) if state in path.gains}
        account.constrain(weighted(gains), 0.0, 0.0)
    for factors in _uncompressed(paths):
        account.constrain(weighted(factors))
    for stream, heats in _by_stream(paths).items():
        account.heat(stream, weighted({number: heat / latent for number, heat in heats.items()}))
    for number, path in enumerate(paths):
        account.record(f"{path.name} (t/h)", by_path[number], _SECONDS / 1000 / latent)
    for lift, part in zip(spec.lifts, spec.parts(account.name), strict=False):
        size = invest(account, part)
        if works := {number: path.work / latent for number, path in enumerate(paths) if path.lift == lift}:
            account.constrain(weighted(works) - size.repeated(len(steps)))
    power = weighted({number: path.work / latent for number, path in enumerate(paths)})
    account.flow("input", spec.input, power, -1.0)
    account.running_cost("running", power, context.by_step(spec.running_cost))


def audit(spec: VapourCycle, books: Books) -> None:
    paths = _paths(spec, books.context, books.name)
    kg_per_s = np.array([books.values(f"{path.name} (t/h)") for path in paths]) * 1000 / _SECONDS
    latent = paths[0].heat[0].heat_kw
    books.within("a flow", kg_per_s.min(axis=0) * latent)
    for state in dict.fromkeys(state for path in paths for state in path.gains):
        gains = np.array([path.gains.get(state, 0.0) for path in paths])
        books.equal(
            f"the {state[1]} of a level", gains.clip(0) @ kg_per_s * latent, (-gains).clip(0) @ kg_per_s * latent
        )
    for factors in _uncompressed(paths):
        books.within(
            "an evaporator's flow", np.array(list(factors.values())) @ kg_per_s[list(factors)] * latent, -np.inf, 0.0
        )
    power, net_heat = -books.values("input", spec.input), np.zeros(len(books.timeline))
    for stream, heats in _by_stream(paths).items():
        load = books.heat(stream)
        books.equal(f"the {stream.name}", load, np.array(list(heats.values())) @ kg_per_s[list(heats)])
        net_heat += stream.sign * load
    books.equal("the compressors' power", power, np.array([path.work for path in paths]) @ kg_per_s)
    books.equal("the first law", net_heat, power)
    for lift, part in zip(spec.lifts, spec.parts(books.name), strict=False):
        own = np.array([path.work * (path.lift == lift) for path in paths]) @ kg_per_s
        books.within(f"the power of {part.name}", own, 0.0, books.size(part))
    books.running_cost("running", power * books.context.by_step(spec.running_cost))
