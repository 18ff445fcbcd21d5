"""What the answer's figures leave out, told beside them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from heatwright.report.blocks import Notice
from heatwright.report.comparison import Comparison
from heatwright.report.folder import StudyResults
from heatwright.report.wording import amount, counted, sentences

# Below this share, the straight pieces of a cost curve make no difference to a budget.
_NOTICEABLE_SHARE = 0.005


def leaves_out_exchangers(results: StudyResults, run: str) -> bool:
    """A heat cascade passes heat between streams for free. A network and a batch plant's matches pay for it."""
    is_priced = len(results.rows("exchangers", run)) or len(results.rows("matches", run))
    is_recovering = results.setting("heat", "recovery", run=run) not in ("none", "network")
    return bool(results.rows("streams", run)["is_process"].any() and is_recovering and not is_priced)


def _estimate(results: StudyResults, run: str) -> float:
    """The investment in exchangers. NaN unless every zone has one."""
    return results.rows("network_estimate", run)["investment"].sum(skipna=False, min_count=1)


def _exchangers(results: StudyResults, run: str, against: Comparison | None) -> str:
    text, money = "These figures leave out the heat exchangers.", results.currency
    if pd.isna(own := _estimate(results, run)):
        return text
    text += f" By a rough estimate they take {amount(own, money)}, if all are new."
    if against is None or pd.isna(extra := own - _estimate(results, against.case.baseline)):
        return text
    text += f" That is {amount(abs(extra), money)} {'more' if extra >= 0 else 'less'} than the baseline's."
    if against.case.investment + extra <= 0:
        return text
    years = against.payback_with_exchangers(extra)
    payback = "never pays back" if pd.isna(years) else f"pays back in {counted(years, 'year')}"
    return sentences(text, f"With that difference and its maintenance, the design {payback}.")


def about(results: StudyResults, run: Any, against: Comparison | None) -> Iterator[Notice]:
    if leaves_out_exchangers(results, run.run):
        yield Notice(_exchangers(results, run.run, against))
    sizes = results.rows("sizes", run.run)
    exact = sizes["exact_investment"].fillna(sizes["investment"]).sum()
    if len(sizes) and abs(exact - run.investment) > _NOTICEABLE_SHARE * abs(run.investment):
        yield Notice(
            "The model follows cost curves in straight pieces. "
            f"On the exact curves, the investment is {amount(exact, results.currency)}."
        )
    if campaign := results.setting("time", "campaign", "length", run=run.run):
        yield Notice(f"Yearly figures are scaled up from a campaign of {campaign}. No whole year was simulated.")
