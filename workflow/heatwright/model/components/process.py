"""Process streams, scaled by their schedules."""

from heatwright.model.books import Books
from heatwright.model.heat import in_process_zone, process_streams
from heatwright.model.ledger import Account
from heatwright.study.components.thermal import Process


def build(spec: Process, account: Account) -> None:
    context = account.context
    streams = process_streams(context.study, context.inputs, account.name)
    scales = {schedule: context.by_step(schedule) for _, schedule in streams}
    for stream, schedule in streams:
        placed = in_process_zone(context.study, stream)
        if stream.optional:
            account.process_heat(placed, account.variable(stream.name, upper=scales[schedule]), scales[schedule])
        else:
            account.process_heat(placed, scales[schedule])


def audit(spec: Process, books: Books) -> None:
    context = books.context
    for stream, schedule in process_streams(context.study, context.inputs, books.name):
        offered = stream.heat_kw * context.by_step(schedule)
        load = books.process_heat(in_process_zone(context.study, stream), offered)
        books.within(f"the stream {stream.name}", load, 0.0 if stream.optional else offered, offered)
