"""What the optimised cost leaves out: the exact cost curves, and the exchanger network."""

from collections.abc import Iterator

import pandas as pd

from heatwright.report.blocks import Block, Notice, Paragraph, Table
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE, quoted

TITLE = "Beyond the optimised cost"
_MOST_FRONT_POINTS = 16


def _totals(results: StudyResults) -> pd.DataFrame:
    """A run's network has no cost if that of any zone could not be estimated."""
    runs = results.runs[results.runs["solved"] & results.runs["kind"].isin(["scenario", "front"])]
    sizes = results.table("sizes").groupby("run")[["exact_investment", "exact_cost_change"]].sum()
    network = results.table("network_estimate").groupby("run")["cost"].sum(skipna=False)
    totals = runs.join(sizes.reindex(runs.index, fill_value=0.0)).assign(network=network)
    totals["exact_cost"] = totals["total_cost"] + totals["exact_cost_change"]
    return totals.assign(in_all=totals["exact_cost"] + totals["network"])


def _changed_ranking(results: StudyResults, totals: pd.DataFrame) -> Iterator[Notice]:
    known = totals[totals["kind"] == "scenario"].dropna(subset="in_all")
    if len(known) < 2:
        return
    designed, whole = (str(known[column].round().idxmin()) for column in ("total_cost", "in_all"))
    if (lead := known.at[designed, "in_all"] - known.at[whole, "in_all"]) > NOISE:
        yield Notice(
            f"{quoted(designed)} has the lowest optimised cost. With the exchangers counted, {quoted(whole)} is "
            f"cheaper than it by {results.total(lead)}. Look at the network before choosing between them."
        )


def _network(results: StudyResults, network: pd.DataFrame) -> Table:
    headers = {
        "run": "Run",
        "zone": "Zone",
        "area_m2": "Area (m²)",
        "units": "Exchangers",
        "investment": f"Investment ({results.currency})",
        "cost": f"Cost ({results.cost_unit})",
        "message": "Remark",
    }
    caption = "The exchanger network by area and unit targets, in the step that needs the dearest one, as if all new."
    return Table.of(caption, network, headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    totals = _totals(results)
    if is_too_long := (totals["kind"] == "front").sum() > _MOST_FRONT_POINTS:
        totals = totals[totals["kind"] == "scenario"]
    network = results.rows("network_estimate", *totals["run"])
    if network.empty and not (totals["exact_cost_change"].abs() > 0.5).any():
        return
    yield Paragraph(
        "The optimiser follows cost curves in straight pieces, and knows no cost for exchangers. Both are worked out "
        "afterwards for each design, so neither has shaped it."
        + " The result tables also have the points of the fronts."
        * bool(is_too_long)
    )
    yield from _changed_ranking(results, totals)
    headers = {
        "run": "Run",
        "investment": f"Investment, optimised ({results.currency})",
        "exact_investment": f"Investment, exact ({results.currency})",
        "total_cost": "Total cost, optimised",
        "exact_cost": "Total cost, exact",
        "network": "Exchangers",
        "in_all": "Exact, with exchangers",
    }
    yield Table.of(f"Each design on the exact cost curves. Costs are in {results.cost_unit}.", totals, headers)
    if len(network):
        yield _network(results, network)
