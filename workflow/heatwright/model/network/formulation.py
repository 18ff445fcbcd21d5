"""Writes the superstructure into the ledger, once all components have posted their heat."""

from collections import Counter
from dataclasses import replace

import numpy as np

from heatwright.model.heat import shortage_names
from heatwright.model.ledger import Account, Heat, Ledger, Sizing, as_linear
from heatwright.model.network.network import FREE, Network, at
from heatwright.model.network.passages import Passages, Services, incidence
from heatwright.model.network.relaxation import existing_capacities, price_floors
from heatwright.model.network.states import most_of, states_of
from heatwright.model.network.superstructure import OWNER, Side, units_of
from heatwright.model.problem import NO_STEP, Linear
from heatwright.study.components.base import Part
from heatwright.study.size import Size

STATE = "state"
"""The quantity of the dispatch that says which state of `exchanger_loads` holds in a step."""


def share_name(unit: str, utility: str) -> str:
    """The quantity of the dispatch with one utility's load on an exchanger that several can serve."""
    return f"{unit} by {utility}"


def _flow(entry: Heat, columns: int, steps: int) -> Linear:
    if not entry.is_process:
        return as_linear(np.ones(steps), columns)
    return as_linear(entry.amount if entry.offered is None else entry.offered, columns)


def _has_choice(sides: list[Side]) -> bool:
    """Between utilities, or of how much to take from an optional stream."""
    kinds = Counter((side.stream.zone, side.stream.kind) for side in sides if not side.is_process)
    return max(kinds.values(), default=0) > 1 or any(side.is_process and side.stream.optional for side in sides)


class _Formulation:
    def __init__(self, ledger: Ledger) -> None:
        study = ledger.context.study
        settings, self.heats = study.heat.network, ledger.heats
        self.ledger, self.account, self.steps = ledger, Account(ledger, OWNER), len(ledger.context.timeline)
        self.sides = [Side(entry.component, entry.stream, entry.is_process, entry.line) for entry in self.heats]
        self.units, self.cost = units_of(study, self.sides), study.heat.exchanger_cost or FREE
        by_step = settings.loads == "by_step" or (settings.loads == "auto" and _has_choice(self.sides))
        self.states = states_of([_flow(entry, ledger.columns, self.steps) for entry in self.heats], by_step)
        self.services = Services.of(self.units, self.sides, settings.stages)
        self.passages = Passages(self.sides, self.services, self.states, settings.stages)
        self.times = np.zeros(len(self.services))
        self.known_rows = list(ledger.rows)
        self.lacking: dict[int, Linear] = {}

    def columns(
        self,
        name: str,
        steps: np.ndarray,
        lower: np.ndarray | float = 0.0,
        upper: np.ndarray | float = np.inf,
        integer: bool = False,
    ) -> np.ndarray:
        if not len(steps):
            return np.zeros(0, dtype=int)
        return self.account.columns(name, steps, lower, upper, integer).matrix.indices.astype(int)

    def network(self) -> Network:
        passages, services = self.passages, self.services
        by_unit, by_passage = np.full(len(self.units), NO_STEP), self.states.step[passages.state]
        may_grow = np.array([unit.may_grow for unit in self.units], dtype=bool)
        duties = self.columns("load", by_passage[passages.first_of_duty], upper=passages.duty_kw)
        serves = self.columns("serves", np.full(len(services), NO_STEP), upper=1.0, integer=True)
        least = services.least[:, passages.service]
        widest = np.maximum(services.widest[:, passages.service], least)
        return Network(
            self.sides,
            self.units,
            passages,
            self.cost,
            bought=self.columns("bought", by_unit, upper=1.0 * may_grow, integer=True),
            added=self.columns("added", by_unit, upper=np.where(may_grow, np.inf, 0.0)),
            area_cost=self.columns("area cost", by_unit),
            total_added=int(self.columns("total", np.array([NO_STEP]))[0]),
            serves=serves,
            active=self.active(serves),
            load=duties[passages.duty],
            ends=self.columns("ends", np.tile(by_passage, 2), least.ravel(), widest.ravel()).reshape(2, -1),
            temperatures=passages.temperatures(at(duties)),
            shortages={},
        )

    def add_design(self, network: Network) -> None:
        account, cost, services = self.account, self.cost, self.services
        for number, unit in enumerate(self.units):
            account.decide(unit.name, at(np.array([network.bought[number], network.added[number]])))
        for column, unit, pair in zip(network.serves, services.unit, services.sides.T, strict=True):
            hot, cold = (self.sides[side].label for side in pair)
            account.decide(f"{self.units[unit].name}/{hot}/{cold}", at(np.array([column])))
        new = np.flatnonzero(network.existing_m2[services.unit] == 0)
        account.constrain(at(network.serves[new]) - at(network.bought[services.unit[new]]))
        total = at(np.array([network.total_added]))
        account.constrain(total - at(network.added).summed(), 0.0, 0.0)
        investment = at(network.bought).summed(cost.fixed) + at(network.area_cost).summed()
        account.yearly_cost("investment", investment, account.context.annuity(cost.lifetime))
        account.yearly_cost("maintenance", investment, cost.maintenance)
        size = Size.model_construct(existing=float(network.existing_m2.sum()), lifetime=cost.lifetime)
        self.ledger.sizings.append(Sizing(OWNER, Part(OWNER, "size", size, "m2"), total, investment))

    def add_approaches(self, network: Network) -> None:
        """An active pair keeps its approach. Each row scales with the starts, which keeps a relaxed schedule honest."""
        own, services, active = self.passages, self.services, network.active
        idle = [self.states.runs(sides, own.state).scaled(-1.0).plus(1.0) for sides in own.sides]
        spans = np.abs(own.t_supply - own.t_target)[own.sides] * (own.process >= 0)
        unmoved = idle[0].scaled(spans[0]) + idle[1].scaled(spans[1])
        hot_in, hot_out, cold_in, cold_out = network.temperatures
        for end, difference in enumerate((hot_in - cold_out, hot_out - cold_in)):
            reach = (services.least - services.narrowest)[end, own.service]
            self.account.constrain(at(network.ends[end]) - difference + unmoved + active.plus(-1.0).scaled(reach))
        allowed = active.scaled(own.most_kw).combined(incidence(own.duty, len(own.duty_kw)))
        self.account.constrain(at(network.load[own.first_of_duty]) - allowed)

    def tighten_ends(self, network: Network) -> None:
        """The ends, scaled by how far the exchanger is active. Else one that is nearly connected gains several kelvin.

        The rows pay where area exists, or where each solve of the relaxation is long anyway.
        """
        own, constrain = self.passages, self.account.constrain
        chosen = np.flatnonzero(((network.existing_m2[own.unit] > 0) | bool(self.ledger.phases)) & ~own.has_rivals)
        most_kw = dict(zip(network.load.tolist(), own.duty_kw[own.duty], strict=True))
        least = self.services.least[:, own.service[chosen]]
        active, shifts = network.active[chosen], []
        for number, temperature in enumerate(network.temperatures if len(chosen) else ()):
            terms = abs(temperature.matrix[chosen]).tocoo()
            passage, loads = chosen[terms.row], terms.col
            # The part of a load on the same stream that flows while this exchanger is active.
            part = at(self.columns(f"while active {number}", self.states.step[own.state[passage]]))
            otherwise = self.states.runs(own.sides[number // 2, passage], own.state[passage]) - active[terms.row]
            most = np.array([most_kw[load] for load in loads.tolist()]) * (loads != network.load[passage])
            constrain(at(loads) - otherwise.scaled(most) - part)
            shifts.append(part.scaled(terms.data).combined(incidence(terms.row, len(chosen))))
        for end, (hot, cold) in enumerate(((0, 3), (1, 2)) if shifts else ()):
            room = active.scaled(own.inlet_ends[end, chosen] - least[end]).plus(least[end])
            constrain(at(network.ends[end, chosen]) + shifts[hot] + shifts[cold] - room)

    def active(self, serves: np.ndarray) -> Linear:
        """By passage: 1 if its pair is connected and both streams run, and else 0."""
        own, constrain = self.passages, self.account.constrain
        runs = [self.states.runs(sides, own.state) for sides in own.sides]
        switched = np.flatnonzero(np.diff((runs[0] + runs[1]).matrix.indptr))
        columns = serves[own.service]
        connected, (hot, cold) = at(columns[switched]), (values[switched] for values in runs)
        columns[switched] = self.columns("active", self.states.step[own.state[switched]], upper=1.0)
        active = at(columns[switched])
        for limit in (connected, hot, cold):
            constrain(active - limit)
        constrain(connected + hot + cold - active, upper=2.0)
        # Without this, a task spread thinly over the day would need only a thin share of an exchanger.
        for service in np.unique(own.service[switched]):
            within = np.flatnonzero(own.service[switched] == service)
            self.times[service] = min(most_of(values[within].summed(), self.known_rows) for values in (hot, cold))
            constrain(active[within].summed() - connected[within[:1]].scaled(self.times[service]))
        return at(columns)

    def gate(self, columns: np.ndarray, passages: np.ndarray) -> None:
        """Note that each of these columns is 0 unless both streams of its passage run."""
        own = self.passages
        self.ledger.gates += [(columns, self.states.runs(sides[passages], own.state[passages])) for sides in own.sides]

    def add_process_balances(self, network: Network) -> None:
        own, states, numbers = self.passages, self.states, np.arange(len(self.states))
        by_stage = own.by_stream(at(network.load[own.first_of_duty]))
        loads = by_stage.combined(incidence(np.arange(len(by_stage)) // own.places, states.scale.size))
        for side in np.flatnonzero(own.is_process).tolist():
            entry, load = self.heats[side], loads[side * len(states) + numbers]
            whole = states.runs(side, numbers).scaled(states.scale[side] * entry.stream.heat_kw)
            if entry.offered is None:
                lacking = at(self.columns(f"lacking {side}", states.step))
                self.account.constrain(load + lacking - whole, 0.0, 0.0)
                self.lacking[side] = lacking[states.of_step]
            else:
                used = as_linear(entry.amount, self.ledger.columns).scaled(entry.stream.heat_kw)
                self.account.constrain(load[states.of_step] - used, 0.0, 0.0)

    def utility_draws(self, network: Network) -> Linear:
        """What the exchangers take of each side, and within it in each step. Rival utilities share by the step."""
        own, states, count = self.passages, self.states, len(self.sides)
        utility = np.where(own.process < 0, own.sides, -1).max(axis=0, initial=-1)
        places = np.where((utility >= 0) & ~own.has_rivals, utility * len(states) + own.state, -1)
        by_state = at(network.load).combined(incidence(places, count * len(states)))
        draws = by_state[(np.arange(count)[:, None] * len(states) + states.of_step).ravel()]
        rivals = np.flatnonzero(own.has_rivals)
        if not len(rivals):
            return draws
        rival, step = incidence(states.of_step, len(states))[own.state[rivals]].nonzero()
        passage = rivals[rival]
        shares = at(self.columns("share", step))
        self.gate(shares.matrix.indices, passage)
        self.account.constrain(shares - at(network.serves[own.service[passage]]).scaled(own.most_kw[passage]))
        _, firsts, group = np.unique(own.duty[passage] * self.steps + step, return_index=True, return_inverse=True)
        self.account.constrain(shares.combined(incidence(group, len(firsts))) - at(network.load[passage[firsts]]), 0, 0)
        for unit, side in np.unique([own.unit[passage], utility[passage]], axis=1).T:
            steps = np.where((own.unit[passage] == unit) & (utility[passage] == side), step, -1)
            name = share_name(self.units[unit].name, self.sides[side].label)
            self.account.record(name, shares.combined(incidence(steps, self.steps)))
        return draws + shares.combined(incidence(utility[passage] * self.steps + step, count * self.steps))

    def add_utility_balances(self, network: Network) -> None:
        """What the exchangers leave of the utilities meets in a cascade."""
        draws, steps = self.utility_draws(network), np.arange(self.steps)
        for side in np.flatnonzero(~self.passages.is_process).tolist():
            entry = self.heats[side]
            left, self.lacking[side] = (at(self.columns(f"{name} {side}", steps)) for name in ("left", "lacking"))
            given = (as_linear(entry.amount, self.ledger.columns) - left).scaled(entry.stream.heat_kw)
            self.account.constrain(given + self.lacking[side] - draws[side * self.steps + steps], 0.0, 0.0)
            self.ledger.leftovers.append(replace(entry, amount=left))

    def shortages(self) -> dict[str, Linear]:
        zones = dict.fromkeys(str(side.stream.zone) for side in self.sides)
        balances = {name: Linear.zeros(self.steps, 1) for zone in zones for name in shortage_names(zone)}
        for number, lacking in self.lacking.items():
            side = self.sides[number]
            is_cooling = side.stream.is_hot == side.is_process
            balances[shortage_names(str(side.stream.zone))[is_cooling]] += lacking.scaled(1.0 if is_cooling else -1.0)
        return balances


def add_network(ledger: Ledger) -> None:
    formulation = _Formulation(ledger)
    network, account = formulation.network(), formulation.account
    formulation.add_design(network)
    formulation.add_approaches(network)
    formulation.tighten_ends(network)
    formulation.gate(network.load, np.arange(len(network.load)))
    formulation.add_process_balances(network)
    formulation.add_utility_balances(network)
    account.constrain(price_floors(network, formulation.times))
    account.constrain(existing_capacities(network))
    account.record(STATE, formulation.states.of_step.astype(float))
    ledger.network = replace(network, shortages=formulation.shortages())
