"""What each scenario builds."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.bars import sizes_by_run
from heatwright.report.figures.curves import Sizes
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE, counted, listed, quoted, with_unit

TITLE = "Sizes"


def _cycles_summed(results: StudyResults, sizes: pd.DataFrame) -> pd.DataFrame:
    """The many candidate compressors of a vapour cycle count as one size."""
    is_compressor = sizes["owner"].isin(results.components_of_type("vapour_cycle"))
    named = sizes.assign(component=sizes["owner"].where(is_compressor, sizes["component"]))
    return named.groupby(["run", "component", "unit"], sort=False, as_index=False)[["size", "existing"]].sum()


def with_sizes(results: StudyResults, runs: pd.DataFrame) -> tuple[pd.DataFrame, Sizes]:
    """`runs` with a column for each component that is added in any of them. A run without a solution has no sizes."""
    sizes = _cycles_summed(results, results.rows("sizes", *runs["run"]))
    is_solved = runs["total_cost"].notna()
    columns, values = {}, {}
    for (component, unit), rows in sizes.groupby(["component", "unit"], sort=False):
        if (rows["size"] - rows["existing"]).max() > NOISE or rows["size"].nunique() > 1:
            column = with_unit(f"{component} size", unit)
            columns[column] = component, unit
            values[column] = runs["run"].map(rows.set_index("run")["size"]).fillna(0.0).where(is_solved)
    return runs.assign(**values), columns


def sizes_table(results: StudyResults, sizes: pd.DataFrame, caption: str) -> Table:
    headers = {
        "component": "Component",
        "existing": "Existing",
        "added": "New",
        "size": "In all",
        "unit": "Unit",
        "investment": f"Investment ({results.currency})",
        "lifetime": "Lifetime (years)",
    }
    is_candidate = sizes["owner"].isin(results.components_of_type("vapour_cycle")) & (sizes["size"] <= NOISE)
    if is_candidate.any():
        caption += f" Left out: {counted(is_candidate.sum(), 'unbuilt compressor')}."
    sizes = sizes[~is_candidate]
    return Table.of(caption, sizes.assign(added=sizes["size"] - sizes["existing"]), headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    sizes = _cycles_summed(results, results.rows("sizes", *results.solved_scenarios))
    is_used = sizes.groupby("component")["size"].transform("max") > NOISE
    if is_used.any():
        data = sizes.loc[is_used, ["run", "component", "size", "existing", "unit"]]
        caption = (
            "Sizes by scenario, each component on its own scale. A dash means that the scenario does not offer it."
        )
        if data["component"].isin(results.components_of_type("vapour_cycle")).any():
            caption += " The size of a vapour cycle is the power of all its compressors."
        yield Chart("sizes", caption, data, partial(sizes_by_run, colours=results.colours))
    if unused := list(sizes.loc[~is_used, "component"].unique()):
        yield Paragraph(f"No scenario builds {listed(unused)}.")
    if len(own := results.rows("sizes", str(results.shown_run))):
        yield sizes_table(results, own, f"The equipment of {quoted(str(results.shown_run))}.")
