"""What one more MWh of each carrier, or one tonne less of CO2, would cost."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.colours import DISTINCT, INK
from heatwright.report.figures.durations import duration_curve, duration_curves
from heatwright.report.folder import StudyResults
from heatwright.report.wording import percent

TITLE = "Marginal prices"
# A peak charge falls on a few hours, whose prices would flatten all others.
_CUT_OFF = 0.02


def _carrier_prices(results: StudyResults, prices: pd.DataFrame) -> Iterator[Block]:
    first = prices[prices["year"] == prices.groupby("run")["year"].transform("min")]
    first = first.assign(price_per_mwh=1000 * first["price"], time_h=first["hours"] * first["weight"])
    unit, year = f"{results.currency}/MWh", f" in {first['year'].min()}" if results.horizon else ""
    curves, rows = [], []
    for (run, carrier), steps in first.groupby(["run", "carrier"], sort=False):
        price = steps["price_per_mwh"]
        curves.append(duration_curve(steps, "price_per_mwh").assign(curve=run, carrier=carrier))
        rows.append((run, carrier, price @ steps["time_h"] / steps["time_h"].sum(), price.min(), price.max()))
    colours = dict(zip(first["run"].unique(), cycle((INK, *DISTINCT))))
    draw = partial(
        duration_curves,
        panel="carrier",
        column="price_per_mwh",
        y_label=f"Price ({unit})",
        colours=colours,
        cut_off=_CUT_OFF,
    )
    caption = f"Marginal prices{year}, in falling order. "
    caption += f"The highest and lowest {percent(_CUT_OFF)} of the hours may lie off the axes."
    yield Chart("marginal_prices", caption, pd.concat(curves), draw)
    summary = pd.DataFrame(rows, columns=["Scenario", "Carrier", "Mean over time", "Lowest", "Highest"])
    yield Table(f"Marginal prices{year} ({unit}).", summary)


def blocks(results: StudyResults) -> Iterator[Block]:
    prices, limits = results.table("marginal_prices"), results.table("co2_prices")
    if len(prices):
        yield Paragraph(
            "The cost of one more MWh of a carrier in a step, with all on/off decisions left as they are. "
            "In steps where a carrier is not used at all, its price says little. In the step that sets a size or a "
            "peak charge, the price carries that whole cost, so it can be very high or far below zero."
        )
        yield from _carrier_prices(results, prices)
    elif results.setting("analyses", "marginal_prices", default=False) is not False:
        yield Paragraph("No marginal prices were found: the examined runs have no solution, or time ran out.")
    if len(limits):
        years = ["all, as a present value" if pd.isna(year) else str(year) for year in limits["year"]]
        headers = {"run": "Scenario", "limit": "Limit", "year": "Year", "price": f"Price ({results.currency}/t)"}
        yield Table.of("What one tonne less under each CO₂ limit would cost.", limits.assign(year=years), headers)
