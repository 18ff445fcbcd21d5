"""Each scenario as an investment against its baseline."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from heatwright.report.blocks import Block, Chart, Notice, Paragraph, Table
from heatwright.report.comparison import Comparison
from heatwright.report.figures.bars import compared
from heatwright.report.figures.product import cost_against_cut
from heatwright.report.folder import StudyResults
from heatwright.report.omissions import leaves_out_exchangers
from heatwright.report.wording import NOISE, listed, quoted

TITLE = "Business case"
_MARK = " *"


def _headers(results: StudyResults) -> dict[str, str]:
    money = results.currency
    return {
        "label": "Scenario",
        "baseline": "Baseline",
        "investment": f"Extra investment ({money})",
        "yearly_saving": f"Saving ({money}/year)",
        "payback_years": "Payback (years)",
        "npv": f"NPV ({money})",
        "irr": "IRR (%)",
        "years": "Appraisal (years)",
        "co2_avoided_t_per_year": "CO₂ avoided (t/year)",
        "abatement_cost": f"Abatement cost ({money}/t)",
    }


def _table(results: StudyResults, cases: pd.DataFrame) -> Table:
    changes_co2 = np.array([Comparison(results, case).changes_co2 for case in cases.itertuples()])
    shown = cases.assign(
        irr=100 * cases["irr"],
        payback_years=cases["payback_years"].where(cases["investment"] > NOISE),
        co2_avoided_t_per_year=cases["co2_avoided_t_per_year"].where(changes_co2, 0.0 if results.counts_co2 else None),
        abatement_cost=cases["abatement_cost"].where(changes_co2),
    )
    headers = _headers(results)
    caption = "A dash means that the figure does not exist, such as a payback that never comes."
    if cases["baseline"].nunique() == 1:
        del headers["baseline"]
        caption = f"Against the baseline {quoted(cases['baseline'].iloc[0])}. {caption}"
    return Table.of(caption, shown, headers)


def _per_product(results: StudyResults, cases: pd.DataFrame) -> Table:
    unit = cases["unit"].iloc[0]
    headers = {"run": "Scenario", "cost_per_product": f"Cost ({results.currency}/{unit})", "kg": f"CO₂ (kg/{unit})"}
    return Table.of("For each unit of product.", cases.assign(kg=1000 * cases["co2_t_per_product"]), headers)


def _against_cut(results: StudyResults, cases: pd.DataFrame) -> Iterator[Chart]:
    baseline = cases.set_index("run").reindex(cases["baseline"]).set_axis(cases.index)
    cut = 100 * (1 - cases["co2_t_per_product"] / baseline["co2_t_per_product"].where(lambda tonnes: tonnes > 0))
    data = cases[["run", "baseline", "basis", "cost_per_product"]].assign(
        cut_percent=cut, baseline_cost=baseline["cost_per_product"]
    )
    data = data[data["run"] != data["baseline"]].dropna()
    if len(data) > 1:
        draw = partial(cost_against_cut, cost_label=f"Cost ({results.currency}/{cases['unit'].iloc[0]})")
        yield Chart("product_cost", "The cost of each unit of product against the cut in CO₂.", data, draw)


def blocks(results: StudyResults) -> Iterator[Block]:
    every = results.table("business_case")
    cases = every[every["run"] != every["baseline"]]
    if len(unknown := cases.loc[cases["npv"].isna(), "run"]):
        yield Notice(
            f"There are no figures for {listed(map(quoted, unknown))}: the run or its baseline has no solution."
        )
    cases = cases.dropna(subset="npv")
    cases = cases.assign(label=cases["run"].where(cases["message"] == "", cases["run"] + _MARK))
    if any(leaves_out_exchangers(results, run) for run in cases["run"]):
        yield Notice("These figures leave out the heat exchangers.")
    if len(cases):
        yield Paragraph(
            "The saving is the mean yearly fall in running costs, and the payback is not discounted. "
            "Net present value (NPV) and internal rate of return (IRR) count what the equipment is still worth at the "
            "end. A negative abatement cost means that cutting CO₂ also saves money."
        )
        for message, noted in cases[cases["message"] != ""].groupby("message", sort=False):
            yield Notice(f"{_MARK.strip()} {listed(map(quoted, noted['run']))}: {message}")
        if len(rough := cases.loc[cases["basis"] == "typical days", "run"]):
            yield Notice(
                f"The figures of {listed(map(quoted, rough))} rest on typical days: a replay is missing or fell short."
            )
        yield _table(results, cases)
    if len(cases) > 1:
        # Net present values over different numbers of years must not stand side by side as bars.
        charted = ("investment", "yearly_saving", *["co2_avoided_t_per_year"] * results.counts_co2)
        labels = {column: _headers(results)[column] for column in charted}
        data = cases[["label", "baseline", *labels]]
        yield Chart("business_case", "Each scenario against its baseline.", data, partial(compared, labels=labels))
    if len(with_product := every.dropna(subset="cost_per_product")):
        yield _per_product(results, with_product)
        yield from _against_cut(results, with_product)
