"""The least cost for each level of emissions."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Notice, Paragraph, Table
from heatwright.report.figures.curves import along
from heatwright.report.folder import StudyResults
from heatwright.report.sections import solar_front
from heatwright.report.sections.sizes import with_sizes
from heatwright.report.wording import quoted, status_name

TITLE = "Cost against CO₂"


def _chart(results: StudyResults, scenario: str, points: pd.DataFrame) -> Chart:
    data, sizes = with_sizes(
        results, points[["run", "status", "emissions_t", "total_cost", "abatement_cost"]].dropna(subset="total_cost")
    )
    totals = {"total_cost": results.cost_label}
    if data["abatement_cost"].notna().any():
        totals["abatement_cost"] = f"Abatement cost ({results.currency}/t)"
    draw = partial(
        along, x="emissions_t", x_label=results.co2_label, totals=totals, sizes=sizes, colours=results.colours
    )
    return Chart(f"front_{scenario}", f"The front of {quoted(scenario)}, and the sizes along it.", data, draw)


def _table(results: StudyResults, scenario: str, points: pd.DataFrame) -> Table:
    runs = results.runs.reindex(points["run"])
    shown = points.assign(
        status=list(map(status_name, points["status"], runs["gap"])),
        **{c: runs[c].to_numpy() for c in ("investment", "replay_cost", "message")},
    )
    headers = {
        "run": "Point",
        "status": "Status",
        "cap_t": f"Cap ({results.co2_unit})",
        "emissions_t": results.co2_label,
        "total_cost": results.cost_label,
        "replay_cost": "Total cost, replay",
        "investment": f"Investment ({results.currency})",
        "abatement_cost": f"Abatement cost ({results.currency}/t)",
        "break_even_tax": f"Break-even CO₂ tax ({results.currency}/t)",
        "message": "Remark",
    }
    reference = quoted(points["reference"].iloc[0])
    caption = f"From the cheapest to the cleanest design of {quoted(scenario)}. The reference is {reference}."
    if len(points) <= max(int(run.rpartition(".")[2]) for run in points["run"]):
        caption += " Points that are no better than another are left out."
    return Table.of(caption, shown, headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    front = results.table("front")
    if front.empty:
        return
    front = front.assign(abatement_cost=front["levelised_abatement_cost"].fillna(front["abatement_cost"]))
    basis = ", levelised over the horizon" if results.horizon else ""
    yield Paragraph(
        "Each point is the cheapest design under a cap on CO₂. The abatement cost is what each further tonne costs "
        f"from the point before, on top of any CO₂ tax in the study{basis}. At the break-even tax, in place of the "
        "study's own and paid on all emissions, a point costs as much as the reference."
    )
    runs = results.runs.reindex(front["run"])
    if (runs["typical_days"].notna() & runs["replay_cost"].isna()).any():
        yield Notice(
            "These points rest on typical days and were not replayed, so small steps between them are uncertain. "
            "Before choosing one, set 'replay: true' for the front."
        )
    for scenario, points in front.groupby("scenario", sort=False):
        if points["total_cost"].notna().any():
            yield _chart(results, str(scenario), points)
        yield _table(results, str(scenario), points)
    yield from solar_front.charts(results)
