"""The grid diagram of an exchanger network (Linnhoff and Flower 1978)."""

from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heatwright.report.colours import BLUE, GREEN, INK, RED
from heatwright.report.figures.style import label, legend, name_rows, panels
from heatwright.report.wording import NOISE, amount

_STREAM_COLOURS = {"hot": RED, "cold": BLUE}
_UNIT_COLOURS = {"Existing exchanger": INK, "New or enlarged exchanger": GREEN}
_MOST_LABELLED = 16
_MOST_NAMED = 10


def _lines(data: pd.DataFrame) -> pd.DataFrame:
    """The process lines, hot ones first, each from the hottest down."""
    parts = []
    for kind in _STREAM_COLOURS:
        own = (
            data[data[f"{kind}_is_process"]].groupby(kind).agg(high=(f"{kind}_high", "max"), low=(f"{kind}_low", "min"))
        )
        parts.append(own.sort_values("high", ascending=False).assign(kind=kind))
    return pd.concat(parts)


def _ends(columns: int) -> tuple[float, float]:
    """Of the streams' lines, with room for their temperatures before the first exchanger."""
    margin = 0.3 + 0.08 * columns
    return -margin, columns - 1 + margin


def _draw_line(axes: Axes, row: int, line: Any, width: int) -> None:
    left, right = _ends(width)
    start, end = (left, right) if line.kind == "hot" else (right, left)
    arrow = {"arrowstyle": "-|>", "color": _STREAM_COLOURS[line.kind], "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end, row), (start, row), arrowprops=arrow, zorder=1, annotation_clip=False)
    for place, temperature, side in ((left, line.high, "left"), (right, line.low, "right")):
        if pd.notna(temperature):
            axes.annotate(
                f"{temperature:.0f} °C",
                (place, row),
                (0, 4),
                textcoords="offset points",
                ha=side,
                fontsize=7,
                annotation_clip=False,
            )


def _state(unit: Any) -> str:
    existing, new = _UNIT_COLOURS
    return new if unit.area_m2 > unit.existing_m2 + NOISE else existing


def _draw_unit(axes: Axes, column: int, unit: Any, rows: list[int], columns: int) -> None:
    colour = _UNIT_COLOURS[_state(unit)]
    axes.plot([column] * len(rows), rows, "o-", color=colour, markersize=15, markerfacecolor="white", zorder=2)
    mark = "" if len(rows) == 2 else "H" if unit.cold_is_process else "C"
    for row in rows:
        axes.text(column, row, f"{mark}{unit.number}", ha="center", va="center", fontsize=6, zorder=3)
    if columns <= _MOST_LABELLED and rows:
        text = amount(unit.heat_kw, "kW") if unit.heat_kw > NOISE else "idle"
        if mark and unit.heat_kw > NOISE and columns <= _MOST_NAMED:
            text += "\n" + label(unit.hot if unit.cold_is_process else unit.cold, 150 // columns)
        axes.annotate(
            text, (column, max(rows)), (0, -10), textcoords="offset points", ha="center", va="top", fontsize=6.5
        )


def grid_diagram(data: pd.DataFrame) -> Figure:
    """`data` has a row for each exchanger, from the hot end to the cold one."""
    lines = _lines(data)
    figure, (axes,) = panels(height=min(0.6 + (0.6 if len(data) <= _MOST_NAMED else 0.45) * len(lines), 14.0))
    name_rows(axes, lines.index)
    row_of = {(line.kind, line.Index): row for row, line in enumerate(lines.itertuples())}
    for row, line in enumerate(lines.itertuples()):
        _draw_line(axes, row, line, len(data))
    for column, unit in enumerate(data.itertuples()):
        rows = [row_of[side] for side in (("hot", unit.hot), ("cold", unit.cold)) if side in row_of]
        _draw_unit(axes, column, unit, rows, len(data))
    stages = data["stage"].to_numpy()
    for column in (stages[1:] != stages[:-1]).nonzero()[0]:
        axes.axvline(column + 0.5, color=INK, linewidth=0.4, linestyle=":")
    axes.set(xlim=_ends(len(data)), ylim=(len(lines) - 0.2, -0.6), xticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    entries: dict[str, Artist] = {
        f"{kind.title()} stream": Line2D([], [], color=c) for kind, c in _STREAM_COLOURS.items()
    }
    for state in sorted(set(map(_state, data.itertuples()))):
        entries[state] = Line2D([], [], color=_UNIT_COLOURS[state], marker="o", ms=8, mfc="white", ls="")
    legend(figure, entries)
    return figure
