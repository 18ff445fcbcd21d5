"""Design and operate a factory's heat and power supply for least cost and CO2."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from heatwright.api import check, solve
    from heatwright.errors import AuditError, HeatwrightError, InputError
    from heatwright.pipeline.bundle import SNAKEFILE
    from heatwright.solving.result import Result
    from heatwright.study.load import load_study
    from heatwright.study.schema import Study

__all__ = [
    "SNAKEFILE",
    "AuditError",
    "HeatwrightError",
    "InputError",
    "Result",
    "Study",
    "check",
    "load_study",
    "solve",
]
_HOMES = {
    "SNAKEFILE": "pipeline.bundle",
    "check": "api",
    "solve": "api",
    "Result": "solving.result",
    "load_study": "study.load",
    "Study": "study.schema",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts at once."""
    if name not in __all__:
        raise AttributeError(f"module 'heatwright' has no attribute '{name}'")
    return getattr(import_module(f"heatwright.{_HOMES.get(name, 'errors')}"), name)
