"""How well the typical days stand for the series behind them."""

from collections.abc import Iterator

from heatwright.report.blocks import Block, Chart
from heatwright.report.figures.durations import real_and_modelled
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE, counted, quoted

TITLE = "Typical days"
_MOST_PANELS = 12


def blocks(results: StudyResults) -> Iterator[Block]:
    if (run := results.shown_run) is None:
        return
    curves = results.rows("duration_curves", run)
    span = curves.groupby("name", sort=False)["real"].agg(lambda values: values.max() - values.min())
    names = span.index[span > NOISE]
    if names.empty:
        return
    caption = f"Duration curves of the series of {quoted(run)}. The closer the two, the better the typical days stand "
    caption += "for the whole."
    if len(names) > _MOST_PANELS:
        caption += f" Not shown: {counted(len(names) - _MOST_PANELS, 'further curve')}."
    yield Chart(f"duration_curves_{run}", caption, curves[curves["name"].isin(names[:_MOST_PANELS])], real_and_modelled)
