"""Discards a carrier."""

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account
from heatwright.study.components.hub import Dump


def build(spec: Dump, account: Account) -> None:
    dumped = account.variable("dumped")
    if spec.size:
        account.require("size", dumped - add_size(account, spec.size, spec.size_unit) <= 0)
    account.flow("dumped", spec.carrier, dumped, -1.0)
    account.running_cost("running", dumped, account.context.by_step(spec.running_cost))


def audit(spec: Dump, books: Books) -> None:
    dumped = -books.values("dumped", spec.carrier)
    books.within("the dumped power", dumped, 0.0, books.size(spec.size))
    books.running_cost("running", dumped * books.context.by_step(spec.running_cost))
