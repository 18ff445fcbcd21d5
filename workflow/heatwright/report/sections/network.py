"""The heat exchangers of a network, and where they sit."""

from collections.abc import Iterator

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.network import grid_diagram
from heatwright.report.folder import StudyResults
from heatwright.report.wording import quoted

TITLE = "Exchanger network"


def _with_loads(results: StudyResults, run: str) -> pd.DataFrame:
    """The run's exchangers, each with its highest load, its closest approach and the range of its two sides."""
    loads = results.rows("exchanger_loads", run)
    ends = pd.concat([loads["t_hot_in"] - loads["t_cold_out"], loads["t_hot_out"] - loads["t_cold_in"]], axis=1)
    figures = (
        loads.assign(approach_k=ends.min(axis=1), mwh=loads["heat_kw"] * loads["hours"] / 1000)
        .groupby("exchanger")
        .agg(
            heat_kw=("heat_kw", "max"),
            mwh=("mwh", "sum"),
            approach_k=("approach_k", "min"),
            hot_high=("t_hot_in", "max"),
            hot_low=("t_hot_out", "min"),
            cold_high=("t_cold_out", "max"),
            cold_low=("t_cold_in", "min"),
        )
    )
    units = results.rows("exchangers", run).join(figures, on="exchanger").fillna({"heat_kw": 0.0, "mwh": 0.0})
    units = units.sort_values("stage", kind="stable")
    return units.assign(number=range(1, len(units) + 1))


def _bought(results: StudyResults) -> Iterator[Table]:
    units = results.rows("exchangers", *results.solved_scenarios)
    bought = units[(units["area_m2"] > units["existing_m2"]) & (units["run"] != results.shown_run)]
    headers = {"run": "Scenario", "exchanger": "Exchanger", "added": "Area added (m²)"}
    if len(bought):
        shown = bought.assign(added=bought["area_m2"] - bought["existing_m2"])
        yield Table.of(
            "What the other scenarios buy.", shown, headers | {"investment": f"Investment ({results.currency})"}
        )


def blocks(results: StudyResults) -> Iterator[Block]:
    run = results.shown_run
    if run is None or results.rows("exchangers", run).empty:
        return
    units = _with_loads(results, run)
    yield Paragraph(
        "Areas follow from the true logarithmic mean temperature difference in counter-current flow, and costs from "
        "the exact cost law. Exchangers of one stage on one stream lie in parallel branches."
    )
    caption = f"The network of {quoted(run)}, with each exchanger's highest load. H marks a heater, and C a cooler."
    yield Chart(f"network_{run}", caption, units, grid_diagram)
    headers = {
        "number": "No.",
        "hot": "Hot side",
        "cold": "Cold side",
        "area_m2": "Area (m²)",
        "existing_m2": "Existing (m²)",
        "heat_kw": "Highest load (kW)",
        "mwh": "Heat (MWh/year)",
        "approach_k": "Closest approach (K)",
        "investment": f"Investment ({results.currency})",
    }
    yield Table.of(f"The exchangers of {quoted(run)}.", units, headers)
    yield from _bought(results)
