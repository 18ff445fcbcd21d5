"""How well the typical days stand for the year's demands."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart
from heatwright.report.colours import INK, RED
from heatwright.report.figures.durations import duration_curve, duration_curves
from heatwright.report.folder import StudyResults
from heatwright.report.wording import quoted

TITLE = "Typical days"
_CURVES = {"Every step": "replay_dispatch", "Typical days": "dispatch"}


def blocks(results: StudyResults) -> Iterator[Block]:
    if (run := results.shown_run) is None:
        return
    year = results.first_year(run)
    loads = {curve: results.steps(run, table, year=year, quantity="load") for curve, table in _CURVES.items()}
    if any(steps.empty for steps in loads.values()):
        return
    curves = [
        duration_curve(rows.assign(kw=-rows["value"]), "kw").assign(demand=demand, curve=curve)
        for curve, steps in loads.items()
        for demand, rows in steps.groupby("component", observed=True)
    ]
    colours = dict(zip(_CURVES, (INK, RED), strict=True))
    draw = partial(duration_curves, panel="demand", column="kw", y_label="Load (kW)", colours=colours)
    caption = f"Duration curves of the demands of {quoted(run)} in {year}. "
    caption += "The closer the two, the better the typical days stand for the year."
    yield Chart(f"duration_{run}", caption, pd.concat(curves), draw)
