"""The output of a unit with a size, perhaps a minimum load, and a running cost."""

from typing import Protocol

import numpy as np

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account, Expression
from heatwright.study.fields import Varying
from heatwright.study.size import Size


class Unit(Protocol):
    @property
    def size(self) -> Size | None: ...
    @property
    def running_cost(self) -> Varying: ...


def sized_output(spec: Unit, account: Account, min_load: float = 0.0) -> Expression:
    output = account.variable("output")
    if spec.size:
        size = add_size(account)
        account.require("size", output - size <= 0)
        if min_load:
            account.either("the minimum load", output, min_load * size - output)
    account.running_cost("running", output, account.context.by_step(spec.running_cost))
    return output


def audit_output(spec: Unit, books: Books, output: np.ndarray, min_load: float = 0.0) -> None:
    size = books.size() if spec.size else np.inf
    books.within("the output", output, 0.0, size)
    if min_load:
        books.either("the minimum load", output, min_load * size - output)
    books.running_cost("running", output * books.context.by_step(spec.running_cost))
