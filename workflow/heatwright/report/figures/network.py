"""The grid diagram of an exchanger network (Linnhoff and Flower 1978)."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heatwright.report.colours import BLUE, GREEN, INK, RED
from heatwright.report.figures.style import legend, name_rows, panels, swatches
from heatwright.report.wording import amount

_STREAM_COLOURS = {"hot": RED, "cold": BLUE}
_UNIT_COLOURS = {"existing": INK, "new or enlarged": GREEN}
_MOST_LABELLED = 24


def _lines(data: pd.DataFrame) -> pd.DataFrame:
    """The process lines, hot ones first, each from the hottest down."""
    parts = []
    for kind in _STREAM_COLOURS:
        own = (
            data[data[f"{kind}_is_process"]].groupby(kind).agg(high=(f"{kind}_high", "max"), low=(f"{kind}_low", "min"))
        )
        parts.append(own.sort_values("high", ascending=False).assign(kind=kind))
    return pd.concat(parts)


def _draw_line(axes: Axes, row: int, line: Any, width: int) -> None:
    start, end = (-0.8, width - 0.2) if line.kind == "hot" else (width - 0.2, -0.8)
    arrow = {"arrowstyle": "-|>", "color": _STREAM_COLOURS[line.kind], "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end, row), (start, row), arrowprops=arrow, zorder=1)
    for place, temperature, side in ((-0.8, line.high, "left"), (width - 0.2, line.low, "right")):
        if pd.notna(temperature):
            axes.annotate(
                f"{temperature:.0f} °C", (place, row), (0, 4), textcoords="offset points", ha=side, fontsize=7
            )


def _draw_unit(axes: Axes, column: int, unit: Any, rows: list[int], with_load: bool) -> None:
    colour = _UNIT_COLOURS["existing" if unit.area_m2 == unit.existing_m2 else "new or enlarged"]
    axes.plot([column] * len(rows), rows, "o-", color=colour, markersize=13, markerfacecolor="white", zorder=2)
    mark = "" if len(rows) == 2 else "H" if unit.cold_is_process else "C"
    for row in rows:
        axes.text(column, row, f"{mark}{unit.number}", ha="center", va="center", fontsize=6, zorder=3)
    if with_load and rows:
        text, place = amount(unit.heat_kw, "kW"), (column, max(rows))
        axes.annotate(text, place, (0, -9), textcoords="offset points", ha="center", va="top", fontsize=6)


def grid_diagram(data: pd.DataFrame) -> Figure:
    """`data` has a row for each exchanger, from the hot end to the cold one."""
    lines = _lines(data)
    figure, (axes,) = panels(height=min(0.6 + 0.45 * len(lines), 14.0))
    name_rows(axes, lines.index)
    row_of = {(line.kind, line.Index): row for row, line in enumerate(lines.itertuples())}
    for row, line in enumerate(lines.itertuples()):
        _draw_line(axes, row, line, len(data))
    for column, unit in enumerate(data.itertuples()):
        rows = [row_of[side] for side in (("hot", unit.hot), ("cold", unit.cold)) if side in row_of]
        _draw_unit(axes, column, unit, rows, len(data) <= _MOST_LABELLED)
    stages = data["stage"].to_numpy()
    for column in (stages[1:] != stages[:-1]).nonzero()[0]:
        axes.axvline(column + 0.5, color=INK, linewidth=0.4, linestyle=":")
    axes.set(xlim=(-0.9, len(data) - 0.1), ylim=(len(lines) - 0.3, -0.6), xticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    streams = {f"{kind} stream": colour for kind, colour in _STREAM_COLOURS.items()}
    legend(figure, swatches(streams | _UNIT_COLOURS))
    return figure
