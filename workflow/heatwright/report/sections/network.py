"""The heat exchangers of a network, and where they sit."""

from collections.abc import Iterator

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.network import grid_diagram
from heatwright.report.folder import StudyResults, distinct
from heatwright.report.wording import NOISE, quoted

TITLE = "Exchanger network"
_SIDES = ("hot", "cold")
_MOST_OTHER_DIAGRAMS = 3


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
    return _stream_names(units).assign(number=range(1, len(units) + 1))


def _stream_names(units: pd.DataFrame) -> pd.DataFrame:
    """The tables say `<component>.<stream>`. One of the two is enough for a utility, and for the only process."""
    sides = [
        (name, flag) for side in _SIDES for name, flag in zip(units[side], units[f"{side}_is_process"], strict=True)
    ]
    owners = {name.partition(".")[0] for name, is_process in sides if is_process}

    def short(name: str, is_process: bool) -> str:
        if is_process:
            return name.partition(".")[2] or name if len(owners) == 1 else name
        return " or ".join(part.removesuffix(".heat") for part in name.split(" or "))

    return units.assign(**{side: list(map(short, units[side], units[f"{side}_is_process"])) for side in _SIDES})


def _bought(results: StudyResults) -> Iterator[Table]:
    units = results.rows("exchangers", *results.solved_scenarios)
    bought = units[(units["area_m2"] > units["existing_m2"] + NOISE) & (units["run"] != results.shown_run)]
    headers = {"run": "Scenario", "hot": "Hot side", "cold": "Cold side", "added": "Area added (m²)"}
    if len(bought):
        shown = _stream_names(bought.assign(added=bought["area_m2"] - bought["existing_m2"]))
        yield Table.of(
            "What the other scenarios buy.", shown, headers | {"investment": f"Investment ({results.currency})"}
        )


def _diagram(run: str, units: pd.DataFrame) -> Chart:
    caption = f"The network of {quoted(run)}, with each exchanger's highest load. H marks a heater, and C a cooler."
    return Chart(f"network_{run}", caption, units, grid_diagram)


def _other_diagrams(results: StudyResults) -> Iterator[Chart]:
    """Of the scenarios that join other streams."""
    units = results.rows("exchangers", *results.solved_scenarios)[["run", *_SIDES]].sort_values(list(_SIDES))
    others = {runs[0] for runs, _ in distinct(units) if results.shown_run not in runs}
    for run in [run for run in results.solved_scenarios if run in others][:_MOST_OTHER_DIAGRAMS]:
        yield _diagram(run, _with_loads(results, run))


def blocks(results: StudyResults) -> Iterator[Block]:
    run = results.shown_run
    if run is None or results.rows("exchangers", run).empty:
        return
    units = _with_loads(results, run)
    yield Paragraph(
        "Areas follow from the true logarithmic mean temperature difference in counter-current flow, and costs from "
        "the exact cost law. Exchangers of one stage on one stream lie in parallel branches."
    )
    yield _diagram(run, units)
    headers = {
        "number": "No.",
        "name": "Name",
        "hot": "Hot side",
        "cold": "Cold side",
        "area_m2": "Area (m²)",
        "existing_m2": "Existing (m²)",
        "heat_kw": "Highest load (kW)",
        "mwh": "Heat (MWh/year)",
        "approach_k": "Closest approach (K)",
        "investment": f"Investment ({results.currency})",
    }
    named = units.assign(name=units["exchanger"].where(units["existing_m2"] > 0, "new"))
    yield Table.of(f"The exchangers of {quoted(run)}.", named, headers)
    yield from _bought(results)
    yield from _other_diagrams(results)
