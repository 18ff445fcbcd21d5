"""One module for each component type, named like the type.

A module has two functions. `build(spec, account)` adds variables and posts to the ledger.
`audit(spec, books)` states the same physics and costs again on the result tables, with plain arrays.
One that `needs_weather` also has `profile(spec, context)`: all that it takes from the weather, by step.
"""

from importlib import import_module
from types import ModuleType

from heatwright.study.components.base import Component


def module_of(spec: Component) -> ModuleType:
    return import_module(f"{__name__}.{spec.type}")
