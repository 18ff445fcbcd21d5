"""A run against its baseline: its row of `business_case`, and the yearly figures behind that row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from heatwright.physics.finance import payback_years
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE

_CAPITAL_CATEGORIES = ("investment", "subsidy")
# A smaller change is the solver's tolerance, and no result.
_LEAST_CO2_SHARE = 5e-4


@dataclass(frozen=True)
class Comparison:
    results: StudyResults
    case: Any

    @property
    def baseline(self) -> Any:
        return self.results.runs.loc[self.case.baseline]

    def _rows(self, name: str, run: str) -> pd.DataFrame:
        replayed = self.results.rows(f"replay_{name}", run)
        return replayed if self.case.basis == "every step" and len(replayed) else self.results.rows(name, run)

    def _by_year(self, rows: pd.DataFrame, column: str) -> np.ndarray:
        """For the years of the appraisal, in which the study's last year repeats."""
        sums = rows.groupby("year")[column].sum().to_numpy() if len(rows) else np.zeros(1)
        return sums[np.minimum(np.arange(int(self.case.years)), len(sums) - 1)]

    @property
    def savings(self) -> np.ndarray:
        before, after = (
            self._by_year(costs.assign(cost=costs["cost"].mask(costs["category"].isin(_CAPITAL_CATEGORIES), 0)), "cost")
            for costs in (self._rows("yearly_costs", run) for run in (self.case.baseline, self.case.run))
        )
        return before - after

    @property
    def tonnes_before(self) -> float:
        """The baseline's yearly mean."""
        return float(self._by_year(self._rows("emissions", self.case.baseline), "emissions_t").mean())

    @property
    def changes_co2(self) -> bool:
        return abs(self.case.co2_avoided_t_per_year) > max(_LEAST_CO2_SHARE * abs(self.tonnes_before), NOISE)

    def payback_with_exchangers(self, investment: float) -> float:
        """With that much more spent on exchangers, which also need maintenance."""
        share = self.results.share("heat", "exchanger_cost", "maintenance", run=self.case.run)
        return payback_years(self.case.investment + investment, self.savings - share * investment)


def comparison(results: StudyResults, run: str) -> Comparison | None:
    """None without a baseline, for the baseline itself, and where either has no solution."""
    case: Any = next(results.rows("business_case", run).itertuples(), None)
    is_compared = case is not None and case.baseline != run and not pd.isna(case.yearly_saving)
    return Comparison(results, case) if is_compared else None
