"""The curtailable output of something whose yield follows a profile."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account, Expression
from heatwright.study.components.hub import Source
from heatwright.study.components.solar import Solar

# Smaller yields are noise, and their coefficients would spoil the scaling of the matrix.
_LEAST_YIELD = 1e-6


def curtailable_output(spec: Source | Solar, account: Account, profile: np.ndarray) -> Expression:
    size = add_size(account)
    profile = np.where(profile < _LEAST_YIELD, 0.0, profile)
    output = account.variable("output", upper=np.where(profile > 0, np.inf, 0.0))
    available = size * account.array(profile)
    account.require("available", output - available <= 0)
    account.record("curtailed", available - output)
    account.running_cost("running", output, account.context.by_step(spec.running_cost))
    return output


def audit_supply(spec: Source | Solar, books: Books, output: np.ndarray, profile: np.ndarray) -> None:
    books.within("the output", output, 0.0, books.size() * profile)
    books.running_cost("running", output * books.context.by_step(spec.running_cost))
