"""When the batches run, and how the tanks beside them warm and cool."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.schedule import gantt, tank_course
from heatwright.report.folder import StudyResults, distinct
from heatwright.report.wording import listed, quoted

TITLE = "Schedules"
_MOST_CHARTS = 8
_SHOWN_HOURS = 168


def _chart_rows(results: StudyResults, run: str) -> pd.DataFrame:
    batches, matches = results.rows("schedule", run), results.rows("matches", run).query("kwh > 1e-6")
    batches = batches.assign(row=batches["equipment"].where(batches["equipment"] != "", batches["task"]))
    return pd.concat([batches, matches], ignore_index=True).drop(columns=["hot", "cold"])


def _tank_rows(results: StudyResults, run: str) -> pd.DataFrame:
    built = results.rows("sizes", run).query("size > 0")["component"]
    kinds = {"mixed_tank": "temperature", "tank_collector": "efficiency"}
    parts = []
    for name, quantity in (
        (n, q) for kind, q in kinds.items() for n in results.components_of_type(kind) if n in set(built)
    ):
        rows = results.steps(run, "dispatch", component=name, year=results.first_year(run))
        own = rows[rows["quantity"] == quantity]
        times, values = [0.0, *own["hours"].cumsum()], own["value"].tolist()
        if quantity == "temperature":
            values.insert(0, rows.loc[rows["quantity"] == "temperature at the start", "value"].iloc[0])
        else:
            values = [100 * max(value, 0.0) for value in (*values, values[-1])]
        parts.append(pd.DataFrame({"component": name, "quantity": quantity, "time_h": times, "value": values}))
    return pd.concat(parts).query(f"time_h <= {_SHOWN_HOURS}") if parts else pd.DataFrame()


def _charts(results: StudyResults, shown: str) -> Iterator[Block]:
    if results.table("schedule").empty:
        return
    runs = dict.fromkeys([shown, *results.solved_scenarios])
    every = pd.concat([_chart_rows(results, run) for run in runs])
    schedules, draw = distinct(every), partial(gantt, order=list(every["row"].dropna().unique()))
    for alike, rows in schedules[:_MOST_CHARTS]:
        yield Chart(f"schedule_{alike[0]}", f"The batches of {listed(map(quoted, alike))}.", rows, draw)
    if others := [quoted(run) for alike, _ in schedules[_MOST_CHARTS:] for run in alike]:
        yield Paragraph(f"The result table schedule also has the batches of {listed(others)}.")


def _details(results: StudyResults, run: str) -> Iterator[Block]:
    if len(tanks := _tank_rows(results, run)):
        caption = f"The mixed tanks of {quoted(run)} and their collectors, through the first steps of the design run."
        yield Chart(f"tanks_{run}", caption, tanks, partial(tank_course, colours=results.colours))
    if len(batches := results.rows("schedule", run)):
        headers = {"day_type": "Schedule", "task": "Task", "equipment": "Equipment", "start_h": "Start (h)"}
        yield Table.of(
            f"The batches of {quoted(run)}.", batches, headers | {"end_h": "End (h)", "batch_t": "Batch (t)"}
        )


def blocks(results: StudyResults) -> Iterator[Block]:
    if (shown := results.shown_run) is None:
        return
    yield from _charts(results, shown)
    yield from _details(results, shown)
