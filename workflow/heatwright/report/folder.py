"""A study's results folder, which is all that a report knows."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq
import yaml

from heatwright.errors import InputError
from heatwright.report.colours import component_colours
from heatwright.report.wording import amount
from heatwright.results import COLUMNS, DISPATCH_TABLES, read_table, table
from heatwright.study.overrides import overridden

BASE_RUN = "base"
SOLVED = ("optimal", "feasible")


class StudyResults:
    def __init__(self, folder: Path) -> None:
        for name in ("runs.parquet", "resolved.yaml"):
            if not (folder / name).is_file():
                raise InputError(f"has no {name}", "Run the study first.", [folder])
        self.folder = folder
        self.resolved: dict[str, Any] = yaml.safe_load((folder / "resolved.yaml").read_text(encoding="utf-8"))
        self.study: dict[str, Any] = self.resolved["study"]
        self.name = str(self.study["name"])
        self.currency: str = self.study.get("currency", "EUR")
        self._tables: dict[str, pd.DataFrame] = {}

    def setting(self, *keys: str, default: Any = None) -> Any:
        """A value of the study as it was written."""
        value: Any = self.study
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return default if value is None else value

    @property
    def table_names(self) -> list[str]:
        found = {path.stem for path in self.folder.glob("*.parquet")} - set(DISPATCH_TABLES)
        return [name for name in COLUMNS if name in found] + sorted(found - set(COLUMNS))

    def table(self, name: str) -> pd.DataFrame:
        """Empty if the study has none. A text that is missing is an empty one."""
        if name not in self._tables:
            path = self.folder / f"{name}.parquet"
            frame = read_table(path) if path.is_file() else table(name) if name in COLUMNS else pd.DataFrame()
            self._tables[name] = frame.fillna(dict.fromkeys(frame.select_dtypes("str").columns, ""))
        return self._tables[name]

    def rows(self, name: str, *runs: str) -> pd.DataFrame:
        frame = self.table(name)
        return frame[frame["run"].isin(runs)] if len(frame) else frame

    def steps(self, run: str, name: str, **equal: object) -> pd.DataFrame:
        """The rows of a run's long table whose columns have the given values."""
        path = self.folder / "runs" / run / f"{name}.parquet"
        if not path.is_file():
            return pd.DataFrame()
        return pq.read_table(path, filters=[(key, "==", value) for key, value in equal.items()] or None).to_pandas()

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The table `runs`, with each row under its run's name."""
        runs = self.table("runs")
        return runs.assign(solved=runs["status"].isin(SOLVED)).set_axis(runs["run"].to_numpy())

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        return self.runs[self.runs["kind"] == "scenario"]

    @cached_property
    def solved_scenarios(self) -> list[str]:
        return list(self.scenarios.index[self.scenarios["solved"]])

    @cached_property
    def main_run(self) -> str | None:
        """The run that the answer is about: the base run, unless that stands for doing nothing.

        Then it is the first scenario that can be compared with it. The best one would be the one with the rosiest
        assumptions.
        """
        cases = self.table("business_case")
        if ((cases["run"] == BASE_RUN) & (cases["baseline"] == BASE_RUN)).any():
            is_comparable = (cases["baseline"] == BASE_RUN) & (cases["message"] == "") & cases["npv"].notna()
            return next((run for run in cases.loc[is_comparable, "run"] if run != BASE_RUN), BASE_RUN)
        return BASE_RUN if BASE_RUN in self.scenarios.index else next(iter(self.scenarios.index), None)

    @cached_property
    def shown_run(self) -> str | None:
        """The run whose operation is drawn."""
        return self.main_run if self.main_run in self.solved_scenarios else next(iter(self.solved_scenarios), None)

    def first_year(self, run: str) -> int:
        years = self.rows("energy", run)["year"]
        return int(years.min() if len(years) else self.setting("time", "year", default=0))

    def every_step_table(self, run: str) -> str:
        """A run that was designed on every step is its own replay."""
        return "dispatch" if pd.isna(self.runs.at[run, "typical_days"]) else "replay_dispatch"

    def components_of_type(self, kind: str) -> list[str]:
        """Those of the study, and those that a scenario adds."""
        return list(dict.fromkeys(name for name, own in self._component_types if own == kind))

    @cached_property
    def _component_types(self) -> list[tuple[str, str]]:
        scenarios = self.setting("scenarios", default={}).values()
        runs = [self.study, *(overridden(self.study, changes) for changes in scenarios)]
        return [(str(name), spec.get("type")) for run in runs for name, spec in run.get("components", {}).items()]

    @cached_property
    def colours(self) -> dict[str, str]:
        """Each component's colour, for all figures."""
        written = map(str, self.setting("components", default={}))
        found = (name for key in ("energy", "costs", "sizes") for name in self.table(key)["component"].unique())
        demands = [*self.components_of_type("demand"), *self.components_of_type("process")]
        return component_colours(list(dict.fromkeys([*written, *found])), demands)

    @cached_property
    def horizon(self) -> str:
        """Such as "2024–2030". Empty where totals are yearly."""
        horizon = self.setting("economics", "horizon")
        return "–".join(dict.fromkeys(str(horizon[key]) for key in ("first_year", "last_year"))) if horizon else ""

    def total(self, cost: float) -> str:
        """A total cost, or a difference of two, for a sentence."""
        return f"{amount(cost, self.currency)} {'in present value' if self.horizon else 'a year'}"

    @property
    def cost_unit(self) -> str:
        return f"{self.currency}, present value {self.horizon}" if self.horizon else f"{self.currency}/year"

    @property
    def co2_unit(self) -> str:
        return f"t, sum {self.horizon}" if self.horizon else "t/year"

    @property
    def cost_label(self) -> str:
        return f"Total cost ({self.cost_unit})"

    @property
    def co2_label(self) -> str:
        return f"CO₂ ({self.co2_unit})"
