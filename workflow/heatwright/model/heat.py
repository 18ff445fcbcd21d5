"""A study's temperatures as the streams of `physics`, and the zones in which they lie."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import pandas as pd

from heatwright.errors import InputError, suggest
from heatwright.physics.cycles import CycleStates, cycle_states
from heatwright.physics.streams import Stream
from heatwright.results import STREAM_CARRIER as STREAM_CARRIER
from heatwright.series.inputs import Inputs
from heatwright.study.components.batch import Batch
from heatwright.study.components.thermal import Process, VapourCycle
from heatwright.study.fields import Varying
from heatwright.study.heat import Course, Kind, Transfer
from heatwright.study.schema import Study

WHOLE_SITE = "site"


def stream_of(
    study: Study, name: str, t_supply: float, t_target: float, kind: Kind, *transfers: Transfer, heat_kw: float = 1.0
) -> Stream:
    """The first of `transfers` that gives a key decides, and the study's `heat` section comes last."""

    def first(key: str) -> Any:
        return next((value for transfer in transfers if (value := getattr(transfer, key)) is not None), None)

    contribution, htc, zone = first("dt_contribution"), first("htc") or study.heat.htc, first("zone")
    contribution = study.heat.dt_min / 2 if contribution is None else contribution
    return Stream(name, t_supply, t_target, heat_kw, kind, contribution, htc, zone)


def stream_along(study: Study, name: str, course: Course, *transfers: Transfer, heat_kw: float = 1.0) -> Stream:
    return stream_of(
        study, name, course.t_supply, course.t_target, course.known_kind, course, *transfers, heat_kw=heat_kw
    )


def in_process_zone(study: Study, stream: Stream) -> Stream:
    by_recovery = {"site": WHOLE_SITE, "none": "cooling" if stream.is_hot else "heating"}
    return replace(stream, zone=by_recovery.get(study.heat.recovery, stream.zone or WHOLE_SITE))


def process_streams(study: Study, inputs: Inputs, name: str) -> list[tuple[Stream, Varying]]:
    """Each stream of a process in its own zone, with what scales its load."""
    spec, streams = study.components[name], []
    assert isinstance(spec, Process)
    for row in inputs.streams[name].rows.itertuples():
        given = {key: getattr(row, key) for key in ("dt_contribution", "htc") if pd.notna(getattr(row, key))}
        own = Transfer.model_construct(**given, zone=row.zone or None)
        stream = stream_of(study, row.name, row.t_supply, row.t_target, row.kind, own, spec, heat_kw=row.heat_kw)
        schedule = Varying(series=row.schedule, least=0) if row.schedule else spec.schedule
        streams.append((replace(stream, optional=bool(row.optional)), schedule))
    return streams


def zones_of(study: Study, inputs: Inputs) -> list[str]:
    """The zones that have process streams. Utilities alone meet in one zone."""
    names = [name for name, spec in study.enabled.items() if isinstance(spec, Process)]
    streams = [stream for name in names for stream, _ in process_streams(study, inputs, name)]
    for batch in (spec for spec in study.enabled.values() if isinstance(spec, Batch)):
        streams += [stream_along(study, "", s, batch) for task in batch.tasks.values() for s in task.streams.values()]
    return list(dict.fromkeys(str(in_process_zone(study, stream).zone) for stream in streams)) or [WHOLE_SITE]


def utility_zones(study: Study, zones: list[str], own: str | None) -> list[str]:
    """Those of the plant's `zones` that a utility reaches whose `zone` is `own`."""
    if own is None or study.heat.recovery == "site":
        return zones
    if own not in zones:
        raise InputError(f"no process stream lies in the zone '{own}'", suggest(own, zones), ["zone"])
    return [own]


# The scenarios of a study mostly share their cycles.
_kept_cycle_states = lru_cache(cycle_states)


def cycle_states_of(spec: VapourCycle) -> CycleStates:
    # The lowest level's liquid goes through no valve, and may be too near freezing to be subcooled.
    subcooling = [spec.subcooling * (level > min(spec.levels)) for level in spec.levels]
    return _kept_cycle_states(spec.fluid, spec.levels, spec.isentropic_efficiency, tuple(subcooling))


def quantity_of(stream: Stream) -> str:
    """The stream's name in the dispatch table."""
    return stream.name if stream.zone == WHOLE_SITE else f"{stream.name} in {stream.zone}"


def shortage_names(zone: str) -> tuple[str, str]:
    """The names of a zone's heating and cooling balances."""
    where = "" if zone == WHOLE_SITE else f" in {zone}"
    return f"heat for the streams{where}", f"heat from the streams{where}"
