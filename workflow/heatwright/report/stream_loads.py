"""The streams of a solved run, rebuilt with their loads from the tables `streams` and `dispatch`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heatwright.physics.streams import Stream
from heatwright.report.folder import StudyResults
from heatwright.results import STREAM_CARRIER


@dataclass(frozen=True)
class StreamLoads:
    """`kw` has a row for each step of the first year and a column for each of `rows`. `hours` count in that year."""

    rows: pd.DataFrame
    kw: np.ndarray
    hours: np.ndarray

    @property
    def is_required(self) -> np.ndarray:
        return (self.rows["is_process"] & ~self.rows["optional"]).to_numpy()

    def busiest_process(self) -> list[Stream]:
        """The streams that must be heated or cooled, in the step in which their loads add up to the most."""
        return self._streams(self.kw[(self.kw @ self.is_required).argmax()], self.is_required)

    def mean_process(self) -> list[Stream] | None:
        """The same streams with their mean loads over the hours in which any flows.

        None if all that ever flow do so in the busiest step, which then stands for the process.
        """
        hours = self.hours * (self.kw @ self.is_required > 1e-9 * self.kw.max())
        mean = self._streams(hours @ self.kw / hours.sum(), self.is_required)
        return mean if len(mean) > len(self.busiest_process()) else None

    def at_full_load(self) -> tuple[list[Stream], list[Stream]]:
        """The process's streams and all others, each with its yearly heat over the process's full-load hours.

        Cascades add up, so these balance as each step does.
        """
        process_kw, is_process = self.kw @ self.is_required, self.rows["is_process"].to_numpy()
        loads = self.hours @ self.kw / (self.hours @ process_kw / process_kw.max())
        return self._streams(loads, is_process), self._streams(loads, ~is_process)

    def _streams(self, loads: np.ndarray, chosen: np.ndarray) -> list[Stream]:
        flowing = chosen & (loads > 1e-9 * loads.sum())
        return [
            Stream(row.quantity, row.t_supply, row.t_target, load, row.kind, row.dt_contribution, zone=row.zone)
            for row, load in zip(self.rows[flowing].itertuples(), loads[flowing], strict=True)
        ]


def stream_loads(results: StudyResults, run: str) -> StreamLoads | None:
    """None for a run in which no process stream has a load."""
    rows = results.rows("streams", run).drop_duplicates(["component", "quantity"])
    if rows.empty:
        return None
    if results.setting("heat", "recovery", run=run) == "none":
        rows = rows.assign(zone="")  # its zones only keep heating and cooling apart
    steps = results.steps(run, "dispatch", year=results.first_year(run), carrier=STREAM_CARRIER)
    if steps.empty:
        return None
    steps = steps.astype({"component": "str", "quantity": "str"})
    signed = steps.pivot(index="step", columns=["component", "quantity"], values="value")
    signed = signed.reindex(columns=pd.MultiIndex.from_frame(rows[["component", "quantity"]]), fill_value=0.0)
    hours = (steps["hours"] * steps["weight"]).groupby(steps["step"]).first()
    loads = StreamLoads(rows, signed.abs().to_numpy(), hours.to_numpy())
    return loads if (loads.kw @ loads.is_required).max() > 0 else None
