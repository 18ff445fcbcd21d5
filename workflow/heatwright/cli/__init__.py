"""The command line. Commands import what they need when they run, so that `--help` answers at once."""

import sys

import typer

from heatwright.cli.pinch import pinch
from heatwright.cli.read import read
from heatwright.errors import HeatwrightError

app = typer.Typer(
    help="Design and operate a factory's heat and power supply for least cost and CO2.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _commands() -> None:
    pass


app.command()(pinch)
app.command()(read)


def main() -> None:
    try:
        app()
    except HeatwrightError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
