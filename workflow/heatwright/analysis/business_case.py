"""Each run as an investment against a baseline, from the result tables alone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from heatwright.physics.finance import annuity, discount_factors, internal_rate, payback_years
from heatwright.results import REPLAY_TABLES, table
from heatwright.solving.result import Result
from heatwright.study.analyses import BusinessCase
from heatwright.study.components.base import Component
from heatwright.study.components.batch import Batch
from heatwright.study.components.hub import Demand, Market
from heatwright.study.components.thermal import Process, Utility
from heatwright.study.schema import Study

_CAPITAL_CATEGORIES = ("investment", "subsidy")
_OTHER_WORLD = "Prices, taxes or loads differ from the baseline's, so the saving is not the investment's alone."


def _by_year(frame: pd.DataFrame, column: str, study: Study, years: int) -> np.ndarray:
    """Yearly sums for the years of the appraisal. After the study's last year, that year repeats."""
    sums = frame.groupby("year")[column].sum().reindex(study.years, fill_value=0.0).to_numpy(dtype=float)
    return sums[np.minimum(np.arange(years), len(sums) - 1)]


def _operating_costs(result: Result, study: Study, years: int) -> np.ndarray:
    costs = result.table("yearly_costs")
    return _by_year(costs[~costs["category"].isin(_CAPITAL_CATEGORIES)], "cost", study, years)


def _value_left(result: Result, rate: float, years: int) -> float:
    """What the equipment is still worth at the end, by the annuity method. Negative if it had to be replaced."""
    bought = result.sizes[result.sizes["investment"] > 0]
    written_off = sum(row.investment * annuity(rate, row.lifetime) for row in bought.itertuples()) / annuity(
        rate, years
    )
    return float(bought["investment"].sum() - written_off) * (1 + rate) ** years


def _appraisal_years(spec: BusinessCase, study: Study, result: Result) -> int:
    lifetimes = result.sizes.loc[result.sizes["investment"] > 0, "lifetime"]
    if spec.years or study.economics.horizon or lifetimes.empty:
        return spec.years or len(study.years)
    return max(round(lifetimes.min()), 1)


def _as_replayed(result: Result) -> Result:
    replayed = {name: result.tables[f"replay_{name}"] for name in REPLAY_TABLES if f"replay_{name}" in result.tables}
    return replace(result, tables=result.tables | replayed)


def _circumstances(spec: Component) -> object:
    """What a component asks of the plant or charges it, as opposed to what the plant can choose."""
    if isinstance(spec, Batch):
        return (
            spec.days,
            [task.count for task in spec.tasks.values()],
            [(s.price, s.production) for s in spec.states.values()],
        )
    if isinstance(spec, Utility):
        return spec.running_cost
    return spec if isinstance(spec, Market | Demand | Process) else None


def _same_world(one: Study, other: Study) -> bool:
    sections = all(getattr(one, key) == getattr(other, key) for key in ("economics", "series", "site"))
    calendars = all(getattr(one.time, key) == getattr(other.time, key) for key in ("year", "campaign", "day_types"))
    needs = (
        {n for n, spec in study.enabled.items() if isinstance(spec, Demand | Process | Batch)} for study in (one, other)
    )
    shared = one.enabled.keys() & other.enabled.keys()
    same_terms = all(_circumstances(one.components[n]) == _circumstances(other.components[n]) for n in shared)
    return sections and calendars and next(needs) == next(needs) and same_terms


def _row(
    spec: BusinessCase, study: Study, result: Result, baseline_study: Study, baseline: Result
) -> dict[str, object]:
    rate, years = study.economics.discount_rate or 0.0, _appraisal_years(spec, study, result)
    discount = discount_factors(rate, years)
    operating = _operating_costs(result, study, years)
    savings = _operating_costs(baseline, baseline_study, years) - operating
    tonnes = _by_year(result.table("emissions"), "emissions_t", study, years)
    avoided = _by_year(baseline.table("emissions"), "emissions_t", baseline_study, years) - tonnes
    investment, left = result.investment - baseline.investment, _value_left(result, rate, years)
    flows = np.concatenate([[-investment], savings])
    flows[-1] += left - _value_left(baseline, rate, years)
    npv = float(flows[0] + flows[1:] @ discount)
    yearly_cost = (result.investment - left * discount[-1] + operating @ discount) / discount.sum()
    product = spec.product
    return {
        "investment": investment,
        "yearly_saving": savings.mean(),
        "payback_years": payback_years(investment, savings),
        "npv": npv,
        "irr": internal_rate(flows),
        "years": years,
        "co2_avoided_t_per_year": avoided.mean(),
        "abatement_cost": -npv / (avoided @ discount) if avoided @ discount > 1e-9 else np.nan,
        "cost_per_product": yearly_cost / product.amount if product else np.nan,
        "co2_t_per_product": tonnes.mean() / product.amount if product else np.nan,
        "unit": product.unit if product else "",
    }


def business_cases(spec: BusinessCase, runs: list[tuple[Study, Result]]) -> pd.DataFrame:
    """A row for each run, the baseline included. A run without a solution has no figures."""
    by_name = {result.run: (study, result) for study, result in runs}
    rows = []
    for study, result in runs:
        baseline_study, baseline = by_name[spec.baselines.get(result.run, spec.baseline)]
        message = "" if _same_world(study, baseline_study) else _OTHER_WORLD
        is_known = result.is_solved and baseline.is_solved
        is_replayed = result.unmet_kwh == 0 and baseline.unmet_kwh == 0
        if is_replayed:
            result, baseline = _as_replayed(result), _as_replayed(baseline)
        figures = _row(spec, study, result, baseline_study, baseline) if is_known else {}
        figures["basis"] = "" if not is_known else "every step" if is_replayed else "typical days"
        rows.append({"run": result.run, "baseline": baseline.run, "message": message, **figures})
    return table("business_case", rows)
