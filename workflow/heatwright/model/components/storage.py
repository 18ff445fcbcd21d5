"""Stores a carrier."""

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account
from heatwright.model.stores import add_store, audit_store, post_to_carrier
from heatwright.study.components.hub import Storage


def build(spec: Storage, account: Account) -> None:
    post_to_carrier(spec, account, spec.carrier, *add_store(spec, account, add_size(account)))


def audit(spec: Storage, books: Books) -> None:
    charge, discharge = -books.values("charge", spec.carrier), books.values("discharge", spec.carrier)
    audit_store(spec, books, books.size(), charge, discharge)
