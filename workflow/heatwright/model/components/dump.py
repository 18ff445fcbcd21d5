"""Discards a carrier."""

from heatwright.model.books import Books
from heatwright.model.ledger import Account
from heatwright.model.output import audit_output, sized_output
from heatwright.study.components.hub import Dump


def build(spec: Dump, account: Account) -> None:
    account.flow("dumped", spec.carrier, sized_output(spec, account), -1.0)


def audit(spec: Dump, books: Books) -> None:
    audit_output(spec, books, -books.values("dumped", spec.carrier))
