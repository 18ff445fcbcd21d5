"""What a component's audit works with: its rows of the result tables, and a place for its own sums."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from heatwright.model.context import Context
from heatwright.model.heat import STREAM_CARRIER, quantity_of, utility_zones
from heatwright.model.investment import is_required, modelled_cost, subsidy_on
from heatwright.physics.streams import Stream
from heatwright.results import Tables, table
from heatwright.study.components.base import Part

Dispatch = dict[str, dict[tuple[str, str | None], np.ndarray]]
"""By component, then by quantity and carrier."""
Values = np.ndarray | float
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-4


def tolerance(*values: Values) -> float:
    scale = max(np.abs(np.asarray(v)[np.isfinite(v)]).max(initial=0.0) for v in values)
    return ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * scale


class Books:
    def __init__(self, context: Context, name: str, series: Dispatch, tables: Tables) -> None:
        self.context = context
        self.timeline = context.timeline
        self.name = name
        self.series, self.tables, self.dispatch = series, tables, series.get(name, {})
        self.sizes = dict(zip(tables["sizes"]["component"], tables["sizes"]["size"], strict=True))
        self.faults: list[str] = []
        self.costs: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(self.timeline.years)))
        self.emissions = np.zeros(len(self.timeline.years))
        self.investment = 0.0
        self.streams: list[tuple[Stream, np.ndarray, np.ndarray]] = []

    def values(self, quantity: str, carrier: str | None = None) -> np.ndarray:
        if (quantity, carrier) not in self.dispatch:
            self.faults.append(f"{self.name}: '{quantity}' is missing from the dispatch")
            return np.zeros(len(self.timeline))
        return self.dispatch[quantity, carrier]

    def table(self, name: str) -> pd.DataFrame:
        """This component's rows of one of the result tables."""
        rows = self.tables.get(name, table(name))
        return rows[rows["component"] == self.name]

    def of(self, name: str) -> "Books":
        """Another component's results, to read."""
        return Books(self.context, name, self.series, self.tables)

    def require(self, what: str, holds: np.ndarray | bool, excess: Values | None = None) -> None:
        if np.all(holds):
            return
        worst = int(np.argmin(holds)) if excess is None else int(np.argmax(np.nan_to_num(excess, nan=np.inf)))
        when = f" at {self.timeline.describe(worst)}" if np.shape(holds) == (len(self.timeline),) else ""
        amount = "" if excess is None else f" by {np.ravel(excess)[worst]:.6g}"
        self.faults.append(f"{self.name}: {what} is off{amount}{when}")

    def within(self, what: str, values: Values, lower: Values = 0.0, upper: Values = np.inf) -> None:
        excess = np.maximum(lower - values, values - upper)
        self.require(what, excess <= tolerance(values), excess)

    def equal(self, what: str, values: Values, expected: Values) -> None:
        self.within(what, values, expected, expected)

    def either(self, what: str, first: Values, second: Values) -> None:
        excess = np.minimum(first, second)
        self.require(what, excess <= tolerance(first, second), excess)

    def over_year(self, rates: np.ndarray) -> np.ndarray:
        """Yearly sums, taken step by step through the calendar, so that the model's weights are checked too."""
        timeline = self.timeline
        in_calendar = rates[timeline.sequence].reshape(len(timeline.years), -1)
        return in_calendar.sum(axis=1) * timeline.calendar.step_hours * timeline.repeats

    def running_cost(self, category: str, rates: np.ndarray) -> None:
        self.costs[category] += self.over_year(rates)

    def emit(self, rates: np.ndarray, taxed: bool = True) -> None:
        tonnes = self.over_year(rates)
        self.emissions += tonnes
        self.costs["co2_tax"] += tonnes * self.context.by_year(self.context.study.economics.co2_tax) * taxed

    def process_heat(self, stream: Stream, offered: np.ndarray | None = None) -> np.ndarray:
        """The reported load of a stream in its zone, noted for the check of the second law."""
        load = stream.sign * self.values(quantity_of(stream), STREAM_CARRIER)
        self.within(f"the load of {stream.name}", load)
        self.streams.append((stream, load, load if offered is None else offered))
        return load

    def heat(self, stream: Stream) -> np.ndarray:
        """The reported load of a utility's stream, over all zones."""
        zones = utility_zones(self.context.study, self.context.zones, stream.zone)
        return np.sum([self.process_heat(replace(stream, zone=zone)) for zone in zones], axis=0)

    def size(self, part: Part | None = None) -> float:
        """The reported size of the component or of a part, checked against its range, and its costs noted."""
        part = part or next(self.context.study.components[self.name].parts(self.name))
        size, total = part.size, self.sizes.get(part.name, np.nan)
        added = total - size.existing
        self.within("the size", added, size.min if is_required(self.context, self.name, size) else 0.0, size.most_added)
        if added > 0:
            self.within("the least size", added, size.min)
            if size.choices:
                self.equal("the size option", added, min(size.choices, key=lambda option: abs(option - added)))
            gross = modelled_cost(size, added) + size.fixed_capex
            annuity = self.context.annuity(size.lifetime)
            self.costs["investment"] += gross * annuity
            self.costs["subsidy"] -= subsidy_on(size, added) * annuity
            self.costs["maintenance"] += gross * size.maintenance
            self.investment += gross - subsidy_on(size, added)
        return total
