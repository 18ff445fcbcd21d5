"""What one run gives."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from heatwright.results import COLUMNS, DISPATCH_TABLES, Tables, read_table, table, write_tables

SUMMARY_TABLES = ("sizes", "costs", "yearly_costs", "emissions", "energy", "decisions")


@dataclass(frozen=True)
class Result:
    """One row of `runs.parquet`, and that run's rows of the other tables. A figure that does not exist is NaN."""

    run: str
    status: Literal["optimal", "feasible", "infeasible", "no_solution"]
    total_cost: float = np.nan
    emissions_t: float = np.nan
    gap: float = np.nan
    replay_cost: float = np.nan
    replay_emissions_t: float = np.nan
    unmet_kwh: float = np.nan
    seconds: float = np.nan
    kind: str = "scenario"
    investment: float = np.nan
    replay_gap: float = np.nan
    replay_co2_excess_t: float = np.nan
    typical_days: int | None = None
    message: str = ""
    tables: Tables = field(default_factory=dict, repr=False)

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "feasible")

    def table(self, name: str) -> pd.DataFrame:
        if name == "runs":
            return table(name, [{column: getattr(self, column) for column in COLUMNS[name].split()}])
        return self.tables[name] if name in self.tables else table(name) if name in COLUMNS else pd.DataFrame()

    @property
    def sizes(self) -> pd.DataFrame:
        return self.table("sizes")

    @property
    def costs(self) -> pd.DataFrame:
        return self.table("costs")

    @property
    def energy(self) -> pd.DataFrame:
        return self.table("energy")

    @property
    def dispatch(self) -> pd.DataFrame:
        return self.table("dispatch")

    @property
    def design(self) -> dict[str, np.ndarray]:
        """The values of the decisions that a replay keeps, by name."""
        return {str(name): rows.to_numpy() for name, rows in self.table("decisions").groupby("name")["value"]}

    @classmethod
    def read(cls, folder: str | Path) -> "Result":
        """A written run, without its dispatch."""
        paths = [path for path in Path(folder).glob("*.parquet") if path.stem not in (*DISPATCH_TABLES, "runs")]
        row = read_table(Path(folder) / "runs.parquet").iloc[0].to_dict()
        row["typical_days"] = None if pd.isna(row["typical_days"]) else int(row["typical_days"])
        return cls(**row, tables={path.stem: read_table(path) for path in paths})

    def headline(self) -> str:
        if not self.is_solved:
            return f"{self.run}: {self.status}. {self.message}"
        text = (
            f"{self.run}: {self.status}, cost {self.total_cost:,.0f}, {self.emissions_t:,.1f} t CO2, gap {self.gap:.3%}"
        )
        if self.typical_days and not np.isnan(self.replay_cost):
            text += f"; replay: cost {self.replay_cost:,.0f}, {self.replay_emissions_t:,.1f} t CO2"
            text += f", {self.unmet_kwh:,.6g} kWh unmet"
        return f"{text}. {self.message}".rstrip()

    def summary(self) -> Tables:
        """All tables but the long ones, which have a row for each step."""
        names = dict.fromkeys(["runs", *SUMMARY_TABLES, *self.tables])
        return {name: self.table(name) for name in names if name not in DISPATCH_TABLES}

    def write(self, folder: str | Path) -> None:
        """Write all tables as Parquet files, in place of those of an earlier run."""
        for name in (*COLUMNS, *DISPATCH_TABLES):
            (Path(folder) / f"{name}.parquet").unlink(missing_ok=True)
        write_tables(Path(folder), self.tables | self.summary())
