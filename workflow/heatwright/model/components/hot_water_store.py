"""A stratified tank: its content is the part of its volume that is hot."""

from heatwright.model.books import Books
from heatwright.model.heat import stream_of
from heatwright.model.investment import add_size
from heatwright.model.ledger import Account
from heatwright.model.stores import add_store, audit_store, post_to_carrier
from heatwright.physics.streams import Stream
from heatwright.study.components.thermal import HotWaterStore
from heatwright.study.schema import Study


def _kwh_per_m3(spec: HotWaterStore) -> float:
    return spec.heat_capacity * (spec.t_hot - spec.t_cold)


def _streams(spec: HotWaterStore, study: Study) -> tuple[Stream, Stream]:
    charge = stream_of(study, "charge", spec.t_cold, spec.t_hot, "cold", spec)
    return charge, stream_of(study, "discharge", spec.t_hot, spec.t_cold, "hot", spec)


def build(spec: HotWaterStore, account: Account) -> None:
    flows = add_store(spec, account, add_size(account) * _kwh_per_m3(spec))
    if spec.carrier:
        post_to_carrier(spec, account, spec.carrier, *flows)
    else:
        for stream, flow in zip(_streams(spec, account.context.study), flows, strict=True):
            account.heat(stream, flow)


def audit(spec: HotWaterStore, books: Books) -> None:
    if spec.carrier:
        charge, discharge = -books.values("charge", spec.carrier), books.values("discharge", spec.carrier)
    else:
        charge, discharge = (books.heat(stream) for stream in _streams(spec, books.context.study))
    audit_store(spec, books, books.size() * _kwh_per_m3(spec), charge, discharge)
