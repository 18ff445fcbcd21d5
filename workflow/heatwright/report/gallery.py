"""Writes the figures, each as PNG and PDF with its data as CSV."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pandas as pd

from heatwright.report.blocks import Chart
from heatwright.report.figures.style import save, styled
from heatwright.results import replacing_folder

# A letter takes up to four of the 255 bytes of a file name.
_LONGEST_STEM = 60
_TEXT_TYPES = ["str", "object", "category"]


@dataclass(frozen=True)
class Image:
    stem: str
    png: bytes


def free_name(wanted: str, taken: Collection[str], longest: int) -> str:
    """`wanted`, shortened, and numbered if it is taken. Some file systems ignore case, as Excel does."""
    lowered = {name.casefold() for name in taken}
    endings = ("" if place == 1 else f"_{place}" for place in count(1))
    return next(name for end in endings if (name := wanted[: longest - len(end)] + end).casefold() not in lowered)


def _inert(value: object) -> object:
    """A spreadsheet would run a text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def write_csv(path: Path, data: pd.DataFrame, float_format: str | None = "%.10g") -> None:
    texts = data.select_dtypes(_TEXT_TYPES).columns
    data = data.assign(**{column: data[column].map(_inert) for column in texts}).rename(columns=_inert)
    data.to_csv(path, index=False, float_format=float_format, lineterminator="\n")


def _texts(chart: Chart) -> Iterator[str]:
    yield from (chart.caption, *map(str, chart.data.columns))
    for _, values in chart.data.select_dtypes(_TEXT_TYPES).items():
        yield from map(str, values.unique())


def write_figures(folder: Path, charts: list[Chart]) -> dict[Chart, Image]:
    """The folder is replaced as a whole, so no figure of an earlier report stays."""
    images: dict[Chart, Image] = {}
    with replacing_folder(folder) as partial, styled("".join(text for chart in charts for text in _texts(chart))):
        for chart in charts:
            wanted = re.sub(r"[^\w-]+", "_", chart.name.lower())
            stem = free_name(wanted, [image.stem for image in images.values()], _LONGEST_STEM)
            save(chart.draw(chart.data), partial / f"{stem}.png", partial / f"{stem}.pdf")
            write_csv(partial / f"{stem}.csv", chart.data)
            images[chart] = Image(stem, (partial / f"{stem}.png").read_bytes())
    return images
