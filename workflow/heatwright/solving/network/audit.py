"""The audit of exchangers: loads, temperatures, approaches, areas and costs, recomputed from the tables."""

import numpy as np
import pandas as pd

from heatwright.model.books import Books
from heatwright.model.heat import quantity_of, shortage_names
from heatwright.model.network.formulation import STATE, share_name
from heatwright.model.network.network import AREA_TOLERANCE, FREE
from heatwright.model.network.superstructure import OWNER, Side, is_forbidden
from heatwright.physics.exchangers import log_mean_difference
from heatwright.results import Tables

_KELVIN = 1e-4


class _Audit:
    def __init__(self, own: Books, books: list[Books], tables: Tables) -> None:
        self.own, self.settings = own, own.context.study.heat.network
        self.units = tables["exchangers"].set_index("exchanger")
        self.loads = tables["exchanger_loads"].join(self.units[["stage", "area_m2"]], on="exchanger")
        self.state = own.values(STATE).astype(int)
        is_process = tables["streams"].set_index(["component", "quantity"])["is_process"]
        self.streams = {}
        for component in books:
            for stream, load, offered in component.streams:
                side = Side(component.name, stream, bool(is_process[component.name, quantity_of(stream)]))
                self.streams[side.label] = side, load, offered

    def by_state(self, rows: pd.DataFrame) -> np.ndarray:
        return np.bincount(rows["process_state"].to_numpy(int), rows["heat_kw"], self.state.max() + 1)

    def check_temperatures(self, side: Side, rows: pd.DataFrame, t_in: np.ndarray, t_out: np.ndarray) -> None:
        for column, expected in ((f"t_{side.stream.kind}_in", t_in), (f"t_{side.stream.kind}_out", t_out)):
            error = np.abs(rows[column].to_numpy() - expected)
            self.own.require(f"{column} of {side.label}", error <= _KELVIN, error)

    def process_load(self, side: Side, rows: pd.DataFrame, offered: np.ndarray) -> np.ndarray:
        """Follows the stream through the stages, and returns its load in all exchangers by step."""
        stream, duties = side.stream, rows.drop_duplicates(["exchanger", "process_state"])
        whole = np.zeros(self.state.max() + 1)
        whole[self.state] = offered
        self.own.equal(f"the flow of {side.label} within a state", offered, whole[self.state])
        slope = (stream.t_target - stream.t_supply) / np.maximum(whole, 1e-9)
        passed = np.zeros(len(whole))
        for stage in sorted(set(duties["stage"]), reverse=not stream.is_hot):
            before, passed = passed, passed + self.by_state(duties[duties["stage"] == stage])
            here = rows[rows["stage"] == stage]
            t_in, t_out = (
                (stream.t_supply + slope * kw)[here["process_state"].to_numpy(int)] for kw in (before, passed)
            )
            self.check_temperatures(side, here, t_in, t_out)
        return passed[self.state]

    def utility_load(self, side: Side, rows: pd.DataFrame) -> np.ndarray:
        self.check_temperatures(side, rows, np.array(side.stream.t_supply), np.array(side.stream.t_target))
        total = np.zeros(len(self.state))
        for name, own in rows.groupby("exchanger"):
            total += self.carried(str(name), side.label, own)
        return total

    def carried(self, exchanger: str, utility: str, rows: pd.DataFrame) -> np.ndarray:
        """By step: a utility's part of an exchanger's load, which is all of it where it has no rival."""
        whole = self.by_state(rows)[self.state]
        parts = [v for (quantity, _), v in self.own.dispatch.items() if quantity.startswith(share_name(exchanger, ""))]
        shared = sum(parts, np.zeros(len(whole)))
        own = self.own.dispatch.get((share_name(exchanger, utility), None), np.zeros(len(whole)))
        self.own.within(f"the part of {utility} in {exchanger}", own, 0.0, whole)
        is_shared = shared > 1e-7
        self.own.equal(f"the utilities of {exchanger}", shared * (whole > 0), whole * is_shared)
        return np.where(is_shared, own, whole)

    def check_balances(self, unmet: dict[str | None, np.ndarray]) -> None:
        lacking: dict[str, np.ndarray] = {}
        scale = sum(load for _, load, _ in self.streams.values())
        for label, (side, load, offered) in self.streams.items():
            rows = self.loads[self.loads[side.stream.kind] == label]
            if side.is_process:
                passed = self.process_load(side, rows, offered)
                self.own.within(f"the load of {label}", passed, 0.0, load)
                missing = load - passed
            else:
                missing = (self.utility_load(side, rows) - load).clip(0)
            name = shortage_names(str(side.stream.zone))[side.stream.is_hot == side.is_process]
            lacking[name] = lacking.get(name, 0.0) + missing
        for name, missing in lacking.items():
            self.own.within(f"the {name}", scale + missing, -np.inf, scale + np.abs(unmet.get(name, 0.0)))

    def check_passages(self) -> None:
        for (name, hot_label, cold_label), rows in self.loads.groupby(["exchanger", "hot", "cold"]):
            hot, cold = self.streams[hot_label][0], self.streams[cold_label][0]
            is_allowed = hot.stream.zone == cold.stream.zone and not is_forbidden(self.settings, hot, cold)
            self.own.require(f"the match of {name}", is_allowed)
            ends = np.array([rows["t_hot_in"] - rows["t_cold_out"], rows["t_hot_out"] - rows["t_cold_in"]])
            short = hot.stream.dt_contribution + cold.stream.dt_contribution - ends.min()
            self.own.require(f"the approach of {name}", short <= _KELVIN, short)
            resistance = sum(1 / (side.stream.htc or np.nan) for side in (hot, cold))
            needed = rows["heat_kw"].to_numpy() * resistance / log_mean_difference(*ends.clip(1e-9))
            excess = needed - rows["area_m2"].to_numpy() * (1 + 2 * AREA_TOLERANCE)
            self.own.require(f"the area of {name}", excess <= 1e-6, excess)

    def check_turns(self) -> None:
        """An exchanger has one process stream on a side at a time, and one load."""
        process = [label for label, (side, _, _) in self.streams.items() if side.is_process]
        named = self.loads.assign(**{k: self.loads[k].where(self.loads[k].isin(process), "") for k in ("hot", "cold")})
        duties = named.drop_duplicates(["exchanger", "process_state", "hot", "cold", "heat_kw"])
        self.own.require(
            "the turns of streams in one exchanger", not duties.duplicated(["exchanger", "process_state"]).any()
        )

    def note_costs(self) -> None:
        own, cost = self.own, self.own.context.study.heat.exchanger_cost or FREE
        for name, unit in self.units.iterrows():
            spec = self.settings.existing.get(str(name))
            added = unit["area_m2"] - (spec.area if spec else 0.0)
            may_grow = self.settings.new and (spec is None or spec.enlarge)
            own.within(f"the area added to {name}", added, 0.0, np.inf if may_grow else 0.0)
            investment = cost.fixed + cost.per_area * added**cost.exponent if added > 0 else 0.0
            own.equal(f"the investment in {name}", unit["investment"], investment)
            own.investment += investment
        own.equal("the total area", own.sizes.get(OWNER, np.nan), self.units["area_m2"].sum())
        own.costs["investment"] += own.investment * own.context.annuity(cost.lifetime)
        own.costs["maintenance"] += own.investment * cost.maintenance


def audit_network(own: Books, books: list[Books], tables: Tables, unmet: dict[str | None, np.ndarray]) -> Books:
    """`own` with the faults and the costs of the network. `books` are those of the audited components."""
    audit = _Audit(own, books, tables)
    audit.check_balances(unmet)
    audit.check_passages()
    audit.check_turns()
    audit.note_costs()
    return own
