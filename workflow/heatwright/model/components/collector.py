"""Solar heat at a fixed mean fluid temperature."""

from typing import Any

import numpy as np
import pandas as pd

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.heat import stream_of
from heatwright.model.ledger import Account
from heatwright.model.sunlight import curve_of, on_plane
from heatwright.model.supply import audit_supply, curtailable_output
from heatwright.physics import collectors
from heatwright.physics.solar import plane_irradiance
from heatwright.physics.streams import Stream
from heatwright.study.components.solar import Collector


def _heat(weather: pd.DataFrame, *place: Any, curve: collectors.Collector, t_mean: float, **plane: Any) -> pd.Series:
    light = plane_irradiance(weather, *place, **plane)
    return collectors.collector_yield(light, weather["temp_air"], plane["tilt"], t_mean, curve)


def profile(spec: Collector, context: Context) -> np.ndarray:
    return on_plane(_heat, spec, context, curve=curve_of(spec), t_mean=(spec.t_inlet + spec.t_outlet) / 2)


def _stream(spec: Collector, context: Context) -> Stream:
    return stream_of(context.study, "heat", spec.t_outlet, spec.t_inlet, "hot", spec)


def build(spec: Collector, account: Account) -> None:
    heat = curtailable_output(spec, account, profile(spec, account.context))
    if spec.carrier:
        account.flow("output", spec.carrier, heat)
    else:
        account.heat(_stream(spec, account.context), heat)


def audit(spec: Collector, books: Books) -> None:
    heat = books.values("output", spec.carrier) if spec.carrier else books.heat(_stream(spec, books.context))
    audit_supply(spec, books, heat, profile(spec, books.context))
