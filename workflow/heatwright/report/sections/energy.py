"""Where a year's energy comes from and where it goes."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart
from heatwright.report.figures.sankey import sankey
from heatwright.report.folder import StudyResults
from heatwright.report.wording import quoted
from heatwright.results import STREAM_CARRIER

TITLE = "Energy flows"
# A thinner ribbon cannot be seen.
_LEAST_SHARE = 1e-4


def flows(energy: pd.DataFrame, stores: list[str], markets: list[str]) -> pd.DataFrame:
    """A store shows only what it loses, and a market's sales are kept apart from its purchases."""
    rows = []
    for row in energy.itertuples():
        name = row.component
        if name in stores:
            parts = [(f"{name} ({'losses' if row.kwh < 0 else 'drawn down'})", row.kwh)]
        elif name in markets:
            parts = [(f"{name} (bought)", row.given_kwh), (f"{name} (sold)", -row.taken_kwh)]
        elif row.carrier == STREAM_CARRIER:
            # Gross flows would make a loop of every component that has both hot and cold streams.
            parts = [(name, row.kwh)]
        else:
            parts = [(name, row.given_kwh), (name, -row.taken_kwh)]
        rows += [(node, name, row.carrier, kwh / 1000) for node, kwh in parts]
    frame = pd.DataFrame(rows, columns=["node", "component", "carrier", "mwh"])
    return frame[frame["mwh"].abs() > max(_LEAST_SHARE * frame["mwh"].abs().max(), 1e-6)]


def blocks(results: StudyResults) -> Iterator[Block]:
    run = results.shown_run
    if run is None or (energy := results.rows("energy", run)).empty:
        return
    year = results.first_year(run)
    stores = [
        name for kind in ("storage", "hot_water_store", "mixed_tank") for name in results.components_of_type(kind)
    ]
    data = flows(energy[energy["year"] == year], stores, results.components_of_type("market"))
    if len(data):
        caption = (
            f"Energy flows of {quoted(run)} in {year}, as designed. Black bars are carriers. A converter shows what it "
            "takes and gives; the two differ by its losses, or by heat that it moves. Cooling counts as a flow."
        )
        if (data["carrier"] == STREAM_CARRIER).any():
            caption += f" {STREAM_CARRIER} has each component's net heat, without what is recovered or pumped."
        yield Chart(f"sankey_{run}", caption, data, partial(sankey, colours=results.colours, title="Energy (MWh/year)"))
