"""The command line. Commands import what they need when they run, so that `--help` answers at once."""

import atexit
import gc
import logging
import os
import sys
from typing import Annotated

import typer

from heatwright.cli.forecast import forecast
from heatwright.cli.init import init
from heatwright.cli.pinch import pinch
from heatwright.cli.read import read
from heatwright.cli.run import run
from heatwright.cli.studies import check, solve
from heatwright.errors import HeatwrightError, described

app = typer.Typer(
    help="Design and operate a factory's heat and power supply for least cost and CO2.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"heatwright {version('heatwright')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    pass


app.command()(init)
app.command()(check)
app.command()(solve)
app.command(context_settings={"ignore_unknown_options": True})(run)
app.command()(pinch)
app.command()(read)
app.command()(forecast)


def main() -> None:
    # The vectors here are too short for BLAS threads, which would only spin on cores that the solver needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The process is about to end, so searching the libraries' objects for garbage would waste a third of a second.
    atexit.register(gc.freeze)
    logger = logging.getLogger("heatwright")
    logger.addHandler(logging.StreamHandler())
    logger.setLevel(logging.INFO)
    logger.propagate = False
    try:
        app()
    except OSError as error:
        print(f"error: {described(error)}", file=sys.stderr)
        sys.exit(1)
    except HeatwrightError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
