"""A load that must be met."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.ledger import Account
from heatwright.study.components.hub import Demand


def build(spec: Demand, account: Account) -> None:
    account.flow("load", spec.carrier, np.ones(len(account.timeline)), -account.context.by_step(spec.load))


def audit(spec: Demand, books: Books) -> None:
    books.equal("the load", -books.values("load", spec.carrier), books.context.by_step(spec.load))
