"""Turns one carrier into others, in fixed proportions."""

from heatwright.model.books import Books
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account, Expression
from heatwright.study.components.hub import Converter


def sized_output(spec: Converter, account: Account) -> Expression:
    """The output, within the size and the minimum load, with its running cost posted."""
    output = account.variable("output")
    if spec.size:
        size = add_size(account, spec.size, spec.size_unit)
        account.require("size", output - size <= 0)
        if spec.min_load:
            account.either("the minimum load", output, spec.min_load * size - output)
    account.running_cost("running", output, account.context.by_step(spec.running_cost))
    return output


def build(spec: Converter, account: Account) -> None:
    by_step = account.context.by_step
    output = sized_output(spec, account)
    account.flow("output", spec.output, output)
    account.flow("input", spec.input, output, -1 / by_step(spec.efficiency))
    for carrier, ratio in spec.other_flows.items():
        account.flow("other", carrier, output, by_step(ratio))


def audit(spec: Converter, books: Books) -> None:
    by_step = books.context.by_step
    output, size = books.values("output", spec.output), books.size(spec.size)
    books.within("the output", output, 0.0, size)
    if spec.min_load:
        books.either("the minimum load", output, spec.min_load * size - output)
    books.equal("the input", -books.values("input", spec.input) * by_step(spec.efficiency), output)
    for carrier, ratio in spec.other_flows.items():
        books.equal(f"the flow of {carrier}", books.values("other", carrier), output * by_step(ratio))
    books.running_cost("running", output * by_step(spec.running_cost))
