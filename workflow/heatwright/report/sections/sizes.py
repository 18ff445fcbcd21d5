"""What each scenario builds."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.bars import sizes_by_run
from heatwright.report.figures.curves import Sizes
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE, listed, plain, quoted, with_unit

TITLE = "Sizes"


def _cycles_summed(results: StudyResults, sizes: pd.DataFrame) -> pd.DataFrame:
    """The many candidate compressors of a vapour cycle count as one size."""
    is_compressor = sizes["owner"].isin(results.components_of_type("vapour_cycle"))
    named = sizes.assign(component=sizes["owner"].where(is_compressor, sizes["component"]))
    return named.groupby(["run", "component", "unit"], sort=False, as_index=False)[["size", "existing"]].sum()


def _changing(sizes: pd.DataFrame) -> set[str]:
    """The components that some run adds to, or whose size differs between runs."""
    by_component = sizes.assign(added=sizes["size"] - sizes["existing"]).groupby("component")
    spread = by_component["size"].max() - by_component["size"].min()
    return set(spread.index[(spread > NOISE) | (by_component["added"].max() > NOISE)])


def with_sizes(results: StudyResults, runs: pd.DataFrame) -> tuple[pd.DataFrame, Sizes]:
    """`runs` with a column for each component that is added in any of them. A run without a solution has no sizes."""
    sizes = _cycles_summed(results, results.rows("sizes", *runs["run"]))
    is_solved = runs["total_cost"].notna()
    columns, values = {}, {}
    for (component, unit), rows in sizes[sizes["component"].isin(_changing(sizes))].groupby(
        ["component", "unit"], sort=False
    ):
        column = with_unit(f"{component} size", unit)
        columns[column] = component, unit
        values[column] = runs["run"].map(rows.set_index("run")["size"]).fillna(0.0).where(is_solved)
    return runs.assign(**values), columns


def sizes_table(results: StudyResults, sizes: pd.DataFrame, caption: str) -> Table:
    headers = {"component": "Component", "existing": "Existing", "added": "New", "size": "In all", "unit": "Unit"}
    headers |= {"investment": f"Investment ({results.currency})", "lifetime": "Lifetime (years)"}
    if not sizes["existing"].any():
        del headers["existing"], headers["size"]
    summed = _cycles_summed(results, sizes)
    if unbuilt := list(summed.loc[summed["size"] <= NOISE, "component"]):
        caption += f" On offer but not built: {listed(map(plain, unbuilt), len(unbuilt))}."
    sizes = sizes[sizes["size"] > NOISE]
    return Table.of(caption, sizes.assign(added=sizes["size"] - sizes["existing"]), headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    if (run := results.shown_run) is None:
        return
    if (own := results.rows("sizes", run))["size"].max() > NOISE:
        yield sizes_table(results, own, f"The equipment of {quoted(run)}.")
    sizes = _cycles_summed(results, results.rows("sizes", *results.solved_scenarios))
    if len(data := sizes[sizes["component"].isin(_changing(sizes))]):
        caption = "Sizes by scenario, each on its own scale. A dash means that the scenario does not offer it."
        if data["component"].isin(results.components_of_type("vapour_cycle")).any():
            caption += " The size of a vapour cycle is the power of all its compressors."
        data = data[["run", "component", "size", "existing", "unit"]]
        yield Chart(
            "sizes", caption, data, partial(sizes_by_run, runs=results.solved_scenarios, colours=results.colours)
        )
    largest = sizes.groupby("component", sort=False)["size"].max()
    if unused := list(largest.index[largest <= NOISE]):
        yield Paragraph(f"No scenario builds {listed(map(plain, unused), len(unused), 'or')}.")
