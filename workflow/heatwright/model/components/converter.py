"""Turns one carrier into others, in fixed proportions."""

from heatwright.model.books import Books
from heatwright.model.heat import stream_along
from heatwright.model.ledger import Account
from heatwright.model.output import audit_output, sized_output
from heatwright.study.components.hub import Converter


def build(spec: Converter, account: Account) -> None:
    context = account.context
    output = sized_output(spec, account, spec.min_load)
    account.flow("output", spec.output, output)
    account.flow("input", spec.input, output, -1 / context.by_step(spec.efficiency))
    for carrier, ratio in spec.other_flows.items():
        account.flow("other", carrier, output, context.by_step(ratio))
    for name, side in spec.streams.items():
        account.heat(stream_along(context.study, name, side, heat_kw=side.share), output)


def audit(spec: Converter, books: Books) -> None:
    context = books.context
    output = books.values("output", spec.output)
    audit_output(spec, books, output, spec.min_load)
    books.equal("the input", -books.values("input", spec.input) * context.by_step(spec.efficiency), output)
    for carrier, ratio in spec.other_flows.items():
        books.equal(f"the flow of {carrier}", books.values("other", carrier), output * context.by_step(ratio))
    for name, side in spec.streams.items():
        books.equal(f"the stream {name}", books.heat(stream_along(context.study, name, side)), output * side.share)
