"""A source whose profile comes from the weather."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.ledger import Account
from heatwright.model.sunlight import on_plane
from heatwright.model.supply import audit_supply, curtailable_output
from heatwright.physics.solar import pv_yield
from heatwright.study.components.solar import Pv

_MODULE_KEYS = ("losses", "temperature_coefficient", "noct", "efficiency_at_200", "module_efficiency")


def profile(spec: Pv, context: Context) -> np.ndarray:
    return on_plane(pv_yield, spec, context, **{key: getattr(spec, key) for key in _MODULE_KEYS})


def build(spec: Pv, account: Account) -> None:
    account.flow("output", spec.carrier, curtailable_output(spec, account, profile(spec, account.context)))


def audit(spec: Pv, books: Books) -> None:
    audit_supply(spec, books, books.values("output", spec.carrier), profile(spec, books.context))
