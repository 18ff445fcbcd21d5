"""A study's results folder, which is all that a report knows."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq
import yaml

from heatwright.errors import InputError, suggest
from heatwright.report.colours import component_colours
from heatwright.report.technologies import technologies
from heatwright.report.wording import NOISE, amount
from heatwright.results import COLUMNS, DISPATCH_TABLES, UNMET, read_table, table
from heatwright.study import units
from heatwright.study.overrides import overridden

BASE_RUN = "base"
SOLVED = ("optimal", "feasible")


def replay_verdict(run: Any) -> str:
    """For a row of `StudyResults.runs` that has a solution."""
    if run.unmet_kwh > 0 or run.replay_co2_excess_t > 0:
        return "unmet" if run.unmet_kwh > 0 else "over limit"
    return "not needed" if pd.isna(run.typical_days) else "missing" if pd.isna(run.replay_cost) else "held"


def distinct(frame: pd.DataFrame) -> list[tuple[list[str], pd.DataFrame]]:
    """The runs that have the same rows, with those of the first of them."""
    found: dict[str, tuple[list[str], pd.DataFrame]] = {}
    for run, rows in frame.groupby("run", sort=False):
        content = rows.drop(columns="run").round(4).to_csv(index=False)
        found.setdefault(content, ([], rows))[0].append(str(run))
    return list(found.values())


class StudyResults:
    def __init__(self, folder: Path, about: str | None = None) -> None:
        """`about` names the scenario to answer for, in place of the usual one."""
        for name in ("runs.parquet", "resolved.yaml"):
            if not (folder / name).is_file():
                raise InputError(f"has no {name}", "Run the study first.", [folder])
        self.folder = folder
        self.resolved: dict[str, Any] = yaml.safe_load((folder / "resolved.yaml").read_text(encoding="utf-8"))
        self.study: dict[str, Any] = self.resolved["study"]
        self.name = str(self.study["name"])
        self.currency: str = self.study.get("currency", "EUR")
        self._tables: dict[str, pd.DataFrame] = {}
        self.about = about
        if about is not None and about not in self.scenarios.index:
            raise InputError(f"has no scenario '{about}'", suggest(about, self.scenarios.index), [folder])

    def study_of(self, run: str) -> dict[str, Any]:
        """The study as it was written, with the changes of that run if it is a scenario."""
        return overridden(self.study, (self.study.get("scenarios") or {}).get(run) or {})

    def setting(self, *keys: str, run: str = BASE_RUN, default: Any = None) -> Any:
        """A value of the study as it was written."""
        value: Any = self.study_of(run)
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return default if value is None else value

    def share(self, *keys: str, run: str, default: float = 0.0) -> float:
        """A setting without a dimension, such as 0.05 or "5 %"."""
        value = self.setting(*keys, run=run, default=default)
        return float(value) if isinstance(value, int | float) else units.parse(value, "")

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
        if self.about is not None:
            return self.about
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

    def added(self, run: str) -> pd.DataFrame:
        """The rows of `sizes` for what the run buys."""
        sizes = self.rows("sizes", run)
        return sizes[sizes["size"] - sizes["existing"] > NOISE]

    @cached_property
    def components(self) -> dict[str, dict[str, Any]]:
        """Those of the study and those that a scenario adds, as they were first written."""
        found: dict[str, dict[str, Any]] = {}
        for run in (BASE_RUN, *self.setting("scenarios", default={})):
            for name, spec in self.setting("components", run=run, default={}).items():
                found.setdefault(str(name), spec)
        return found

    def components_of_type(self, *kinds: str) -> list[str]:
        return [name for name, spec in self.components.items() if spec.get("type") in kinds]

    @cached_property
    def colours(self) -> dict[str, str]:
        """Each component's colour, for all figures. Those in use choose first, and a part has its owner's."""
        energy, sizes = self.table("energy"), self.table("sizes")
        flowing = energy[energy[["kwh", "given_kwh", "taken_kwh"]].abs().max(axis=1) > NOISE]
        owners = sizes["owner"].where(sizes["owner"] != "", sizes["component"])
        shown = {*flowing["component"], *owners[sizes["size"] > NOISE]}
        known = technologies(self.components) | {UNMET: "unmet"}
        names = dict.fromkeys([*known, *energy["component"], *owners])
        colours = component_colours({name: known.get(name, "") for name in sorted(names, key=lambda n: n not in shown)})
        return dict(zip(sizes["component"], owners.map(colours), strict=True)) | colours

    @cached_property
    def counts_co2(self) -> bool:
        return bool((self.runs["emissions_t"].abs() > NOISE).any())

    @cached_property
    def horizon(self) -> str:
        """Such as "2024–2030". Empty where totals are yearly."""
        horizon = self.setting("economics", "horizon")
        return "–".join(dict.fromkeys(str(horizon[key]) for key in ("first_year", "last_year"))) if horizon else ""

    def total(self, cost: float) -> str:
        """A total cost, or a difference of two, for a sentence."""
        return f"{amount(cost, self.currency)} {'in present value' if self.horizon else 'a year'}"

    def outcome(self, cost: float, tonnes: float) -> str:
        """A run's two totals, for a sentence."""
        text = f"a {'profit' if cost < 0 else 'cost'} of {self.total(abs(cost))}"
        when = f"over {self.horizon}" if self.horizon else "a year"
        if not self.counts_co2:
            return f"{text} {when}" if self.horizon else text
        return f"{text} and {amount(tonnes, 't')} of CO₂ {when}"

    def span(self, run: str) -> str:
        """The time that a run's steps cover, for a sentence."""
        return "the campaign" if self.setting("time", "campaign", run=run) else self.horizon or "the year"

    @property
    def capital_basis(self) -> str:
        """How a total cost counts the investment, for a sentence."""
        if self.horizon:
            return f"the share of the investment that falls on {self.horizon}"
        return "the investment as a yearly annuity"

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

    @property
    def total_labels(self) -> dict[str, str]:
        """The columns of `runs` that are worth a panel, with their axes' labels."""
        return {"total_cost": self.cost_label} | ({"emissions_t": self.co2_label} if self.counts_co2 else {})
