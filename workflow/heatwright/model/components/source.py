"""A curtailable supply that follows a profile."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account
from heatwright.study.components.hub import Source
from heatwright.study.components.solar import Pv

# Smaller yields are noise, and their coefficients would spoil the scaling of the matrix.
_LEAST_YIELD = 1e-6


def build_supply(spec: Source | Pv, account: Account, profile: np.ndarray) -> None:
    size = add_size(account, spec.size, spec.size_unit)
    profile = np.where(profile < _LEAST_YIELD, 0.0, profile)
    output = account.variable("output", upper=np.where(profile > 0, np.inf, 0.0))
    available = size * account.array(profile)
    account.require("available", output - available <= 0)
    account.flow("output", spec.carrier, output)
    account.record("curtailed", available - output)
    account.running_cost("running", output, account.context.by_step(spec.running_cost))


def audit_supply(spec: Source | Pv, books: Books, profile: np.ndarray) -> None:
    output = books.values("output", spec.carrier)
    books.within("the output", output, 0.0, books.size(spec.size) * profile)
    books.running_cost("running", output * books.context.by_step(spec.running_cost))


def build(spec: Source, account: Account) -> None:
    build_supply(spec, account, account.context.by_step(spec.profile))


def audit(spec: Source, books: Books) -> None:
    audit_supply(spec, books, books.context.by_step(spec.profile))
