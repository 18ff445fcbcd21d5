"""Heats or cools the streams, from or into carriers."""

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.heat import stream_along
from heatwright.model.ledger import Account
from heatwright.model.output import audit_output, sized_output
from heatwright.study.components.thermal import Utility


def _carrier_flows(spec: Utility, context: Context) -> list[tuple]:
    flows = [("input", spec.input, -1.0), ("output", spec.output, 1.0)]
    others = [("other", carrier, context.by_step(ratio)) for carrier, ratio in spec.other_flows.items()]
    return [flow for flow in (*flows, *others) if flow[1]]


def build(spec: Utility, account: Account) -> None:
    heat = sized_output(spec, account)
    account.heat(stream_along(account.context.study, "heat", spec), heat)
    for quantity, carrier, ratio in _carrier_flows(spec, account.context):
        account.flow(quantity, carrier, heat, ratio)


def audit(spec: Utility, books: Books) -> None:
    heat = books.heat(stream_along(books.context.study, "heat", spec))
    audit_output(spec, books, heat)
    for quantity, carrier, ratio in _carrier_flows(spec, books.context):
        books.equal(f"the flow of {carrier}", books.values(quantity, carrier), heat * ratio)
