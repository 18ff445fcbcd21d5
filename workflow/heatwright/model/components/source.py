"""A curtailable supply that follows a profile."""

from heatwright.model.books import Books
from heatwright.model.ledger import Account
from heatwright.model.supply import audit_supply, curtailable_output
from heatwright.study.components.hub import Source


def build(spec: Source, account: Account) -> None:
    account.flow("output", spec.carrier, curtailable_output(spec, account, account.context.by_step(spec.profile)))


def audit(spec: Source, books: Books) -> None:
    audit_supply(spec, books, books.values("output", spec.carrier), books.context.by_step(spec.profile))
