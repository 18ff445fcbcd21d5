"""Power and two heat streams from the sun's beam, in fixed proportions."""

import numpy as np
import pandas as pd

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.heat import stream_of
from heatwright.model.ledger import Account
from heatwright.model.sunlight import from_sun
from heatwright.model.supply import audit_supply, curtailable_output
from heatwright.physics.collectors import concentrating_yield
from heatwright.physics.solar import direct_normal
from heatwright.physics.streams import Stream
from heatwright.study.components.solar import ConcentratingPvt

_KEYS = ("electric_efficiency", "primary_efficiency", "secondary_efficiency", "electric_factor", "field_factor")


def _outputs(spec: ConcentratingPvt, context: Context) -> tuple[np.ndarray, float, list[Stream]]:
    """All output in kW/m2 by step, the share of it that is power, and the streams with their shares."""
    at_full_sun = concentrating_yield(pd.Series([1000.0]), **{key: getattr(spec, key) for key in _KEYS}).iloc[0]
    shares = at_full_sun / (at_full_sun.sum() or 1.0)
    courses = {"primary_heat": (spec.t_primary, spec.t_inlet), "secondary_heat": (spec.t_secondary, spec.t_primary)}
    streams = [
        stream_of(context.study, name, *ends, "hot", spec, heat_kw=shares[name]) for name, ends in courses.items()
    ]
    return from_sun(direct_normal, context) / 1000 * at_full_sun.sum(), shares["electricity"], streams


def profile(spec: ConcentratingPvt, context: Context) -> np.ndarray:
    return _outputs(spec, context)[0]


def build(spec: ConcentratingPvt, account: Account) -> None:
    available, electric_share, streams = _outputs(spec, account.context)
    output = curtailable_output(spec, account, available)
    account.flow("output", spec.carrier, output, electric_share)
    for stream in streams:
        account.heat(stream, output)


def audit(spec: ConcentratingPvt, books: Books) -> None:
    available, _, streams = _outputs(spec, books.context)
    loads = [books.heat(stream) for stream in streams]
    output = books.values("output", spec.carrier) + np.sum(loads, axis=0)
    audit_supply(spec, books, output, available)
    for stream, load in zip(streams, loads, strict=True):
        books.equal(f"the {stream.name}", load, output * stream.heat_kw)
