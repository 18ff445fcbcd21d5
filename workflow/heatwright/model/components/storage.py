"""Stores a carrier."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account
from heatwright.model.stores import add_store, audit_store
from heatwright.study.components.hub import Storage


def build(spec: Storage, account: Account) -> None:
    charge, discharge = add_store(spec, account, add_size(account, spec.size, spec.size_unit))
    account.flow("charge", spec.carrier, charge, -1.0)
    delivered = account.flow("discharge", spec.carrier, discharge)
    if spec.charge_efficiency * spec.discharge_efficiency < 1:
        account.only_to_others(delivered, np.arange(len(account.timeline)))


def audit(spec: Storage, books: Books) -> None:
    charge, discharge = -books.values("charge", spec.carrier), books.values("discharge", spec.carrier)
    audit_store(spec, books, books.size(spec.size), charge, discharge)
