"""Writes the figures, each as PNG and PDF with its data as CSV."""

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from heatwright.report.blocks import Chart
from heatwright.report.figures.style import save, styled
from heatwright.results import replacing_folder

_LONGEST_STEM = 80


@dataclass(frozen=True)
class Image:
    stem: str
    png: bytes


def _free_stem(name: str, taken: set[str]) -> str:
    """A file name that is safe everywhere, even where case is ignored."""
    stem = wanted = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:_LONGEST_STEM]
    count = 1
    while stem in taken:
        count += 1
        stem = f"{wanted}_{count}"
    return stem


def _inert(value: object) -> object:
    """A spreadsheet would run a text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def write_csv(path: Path, data: pd.DataFrame, float_format: str | None = "%.10g") -> None:
    texts = data.select_dtypes(["str", "object", "category"]).columns
    data = data.assign(**{column: data[column].map(_inert) for column in texts}).rename(columns=_inert)
    data.to_csv(path, index=False, float_format=float_format, lineterminator="\n")


def write_figures(folder: Path, charts: list[Chart]) -> dict[Chart, Image]:
    """The folder is replaced as a whole, so no figure of an earlier report stays."""
    images: dict[Chart, Image] = {}
    with replacing_folder(folder) as partial, styled():
        for chart in charts:
            stem = _free_stem(chart.name, {image.stem for image in images.values()})
            save(chart.draw(chart.data), partial / f"{stem}.png", partial / f"{stem}.pdf")
            write_csv(partial / f"{stem}.csv", chart.data)
            images[chart] = Image(stem, (partial / f"{stem}.png").read_bytes())
    return images
