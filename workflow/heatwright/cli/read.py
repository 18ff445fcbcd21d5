"""`heatwright read`: say how a raw file is read."""

from pathlib import Path
from typing import Annotated

import typer


def read(
    file: Annotated[Path, typer.Argument(help="A price, load or weather file.")],
    column: Annotated[str | None, typer.Option(help="The column to read.")] = None,
    timezone: Annotated[str, typer.Option(help="The site's zone, for stamps that neither name nor show one.")] = "UTC",
    unit: Annotated[str | None, typer.Option(help="The unit, where the file states none.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the clean values to this CSV file.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    weather: Annotated[bool, typer.Option("--weather", help="Read the weather in a file that has more.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any other key of a study's series, such as day_first=true."),
    ] = None,
) -> None:
    """Say how a raw file is read, and optionally write its clean values."""
    from heatwright.series.preview import parse_settings, preview

    given = {"column": column, "unit": unit, "sheet": sheet}
    keys = parse_settings(settings or []) | {key: value for key, value in given.items() if value is not None}
    found = preview(file, keys, timezone, weather)
    typer.echo("\n".join(found.summary))
    if out is not None:
        found.write(out)
