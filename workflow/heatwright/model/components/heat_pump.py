"""A heat pump whose COP follows its temperatures by a share of Carnot's."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.context import Context
from heatwright.model.heat import stream_of
from heatwright.model.ledger import Account
from heatwright.model.output import audit_output, sized_output
from heatwright.physics.cycles import carnot_cop
from heatwright.physics.streams import Stream
from heatwright.study.components.thermal import HeatPump
from heatwright.study.fields import Varying
from heatwright.study.heat import Kind


def _cop(spec: HeatPump, context: Context) -> np.ndarray:
    return carnot_cop(context.by_step(spec.t_source), context.by_step(spec.t_sink), spec.carnot_share, spec.min_lift)


def _stream(spec: HeatPump, context: Context, name: str, temperature: Varying, kind: Kind) -> Stream:
    assert temperature.constant is not None
    return stream_of(context.study, name, temperature.constant, temperature.constant, kind, spec)


def build(spec: HeatPump, account: Account) -> None:
    context = account.context
    heat, cop = sized_output(spec, account, spec.min_load), _cop(spec, context)
    account.flow("input", spec.input, heat, -1 / cop)
    if spec.output:
        account.flow("output", spec.output, heat)
    else:
        account.heat(_stream(spec, context, "condenser", spec.t_sink, "hot"), heat)
    if spec.from_streams:
        taken = heat * account.array(1 - 1 / cop)
        account.heat(_stream(spec, context, "evaporator", spec.t_source, "cold"), taken)
    elif carrier := spec.source or spec.cools:
        account.flow("source", carrier, heat, (1 - 1 / cop) * (1 if spec.cools else -1))


def audit(spec: HeatPump, books: Books) -> None:
    context, work = books.context, -books.values("input", spec.input)
    if spec.output:
        heat = books.values("output", spec.output)
    else:
        heat = books.heat(_stream(spec, context, "condenser", spec.t_sink, "hot"))
    audit_output(spec, books, heat, spec.min_load)
    books.equal("the COP", work * _cop(spec, context), heat)
    if spec.from_streams:
        books.equal(
            "the heat taken", books.heat(_stream(spec, context, "evaporator", spec.t_source, "cold")), heat - work
        )
    elif carrier := spec.source or spec.cools:
        books.equal("the heat taken", books.values("source", carrier) * (1 if spec.cools else -1), heat - work)
