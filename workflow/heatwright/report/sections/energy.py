"""Where a year's energy comes from and where it goes."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart
from heatwright.report.comparison import comparison
from heatwright.report.figures.sankey import sankey
from heatwright.report.folder import StudyResults
from heatwright.report.wording import quoted
from heatwright.results import STREAM_CARRIER

TITLE = "Energy flows"
# A thinner ribbon cannot be seen.
_LEAST_SHARE = 1e-4


def flows(energy: pd.DataFrame, stores: list[str], markets: list[str]) -> pd.DataFrame:
    """Net flows, since gross ones would make a loop of all that both gives and takes. Only markets keep both."""
    rows = []
    for row in energy.itertuples():
        name = row.component
        if name in markets:
            parts = [(f"{name} (bought)", row.given_kwh), (f"{name} (sold)", -row.taken_kwh)]
        else:
            parts = [(f"{name} ({'losses' if row.kwh < 0 else 'drawn down'})" if name in stores else name, row.kwh)]
        rows += [(node, name, row.carrier, kwh / 1000) for node, kwh in parts]
    frame = pd.DataFrame(rows, columns=["node", "component", "carrier", "mwh"])
    return frame[frame["mwh"].abs() > max(_LEAST_SHARE * frame["mwh"].abs().max(), 1e-6)]


def _chart(results: StudyResults, run: str) -> Iterator[Chart]:
    energy, year = results.rows("energy", run), results.first_year(run)
    stores = results.components_of_type("storage", "hot_water_store", "mixed_tank")
    if (
        energy.empty
        or (data := flows(energy[energy["year"] == year], stores, results.components_of_type("market"))).empty
    ):
        return
    caption = f"Energy flows of {quoted(run)} in {year}, as designed."
    if run == results.shown_run:
        caption += " Black bars are carriers. A converter shows what it takes and gives; the two differ by its losses, "
        caption += "or by heat that it moves. Cooling counts as a flow."
        if (data["carrier"] == STREAM_CARRIER).any():
            caption += " The heat streams show each component's net heat, without what is recovered or pumped."
    else:
        caption += " This is the baseline, on a scale of its own."
    yield Chart(
        f"sankey_{run}",
        caption,
        data,
        partial(sankey, colours=results.colours, title=f"Energy in {quoted(run)} (MWh/year)"),
    )


def blocks(results: StudyResults) -> Iterator[Block]:
    if (run := results.shown_run) is not None:
        yield from _chart(results, run)
        if against := comparison(results, run):
            yield from _chart(results, against.case.baseline)
