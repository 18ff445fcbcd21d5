"""Fills the HTML templates. A page needs no other file and no network."""

from base64 import b64encode
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from heatwright.report.blocks import Block, Chart, Section, Table
from heatwright.report.folder import StudyResults
from heatwright.report.wording import number, plain
from heatwright.results import write_text

if TYPE_CHECKING:
    from heatwright.report.gallery import Image

_MOST_ROWS = 60
_PROSE_FROM = 40


def _column(header: str, values: pd.Series) -> dict[str, Any]:
    if pd.api.types.is_numeric_dtype(values):
        return {"header": header, "style": "number", "cells": [number(value) for value in values]}
    cells = ["" if pd.isna(value) else plain(str(value)) for value in values]
    return {"header": header, "style": "prose" if max(map(len, cells)) > _PROSE_FROM else "name", "cells": cells}


def _laid_out(table: Table) -> dict[str, Any]:
    shown = table.frame.head(_MOST_ROWS)
    columns = [_column(str(header), values) for header, values in shown.items() if values.dropna().ne("").any()]
    return {"columns": columns, "shown": len(shown), "rows": len(table.frame)}


def _write(path: Path, template: str, **content: Any) -> None:
    environment = Environment(
        loader=PackageLoader("heatwright.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        kind=lambda block: type(block).__name__, laid_out=_laid_out, base64=lambda data: b64encode(data).decode()
    )
    write_text(path, environment.get_template(template).render(content))


def write_study_page(path: Path, results: StudyResults, sections: list[Section], images: dict[Chart, "Image"]) -> None:
    _write(path, "study.html", title=results.name, results=results, sections=sections, images=images)


def write_index_page(path: Path, answers: list[tuple[StudyResults, list[Block]]]) -> None:
    _write(path, "index.html", title="Studies", answers=answers, images={})
