"""Finds the collector and the store that solar targeting or a forecast is about."""

from collections.abc import Iterable
from typing import TypeVar

from heatwright.errors import InputError, suggest
from heatwright.study.components.solar import Collector
from heatwright.study.components.thermal import HotWaterStore
from heatwright.study.schema import Study
from heatwright.study.solar_targets import SolarTargets

KEY_PREFIX = "analyses.solar_targets."
_Part = TypeVar("_Part", Collector, HotWaterStore)


def on_the_streams(study: Study, kind: type[_Part], name: str | None, key: str) -> tuple[str, _Part | None]:
    """The enabled component of this kind that meets the streams. `key` is where the user can name one."""
    known = {own: spec for own, spec in study.components.items() if isinstance(spec, kind) and not spec.carrier}
    if name is not None and name not in known:
        raise InputError(f"'{name}' is no such component, or it has a 'carrier'", suggest(name, known), [key])
    found = [(own, spec) for own, spec in known.items() if spec.enabled and name in (None, own)]
    if len(found) > 1:
        raise InputError(f"there are several: {', '.join(own for own, _ in found)}", "Name one of them.", [key])
    return found[0] if found else ("", None)


def check_solar_parts(spec: SolarTargets, runs: Iterable[Study]) -> None:
    has_field = False
    for run in runs:
        on_the_streams(run, HotWaterStore, spec.store, f"{KEY_PREFIX}store")
        has_field |= on_the_streams(run, Collector, spec.collector, f"{KEY_PREFIX}collector")[1] is not None
    if not has_field:
        raise InputError("no run has a field to size", "Enable a 'collector' without a 'carrier'.", [KEY_PREFIX[:-1]])
