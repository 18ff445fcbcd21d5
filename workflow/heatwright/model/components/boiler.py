"""A fired boiler as three streams (after Maréchal and Kalitventzeff 1998)."""

from heatwright.model.books import Books
from heatwright.model.heat import stream_of
from heatwright.model.ledger import Account
from heatwright.model.output import audit_output, sized_output
from heatwright.physics.streams import Stream
from heatwright.study.components.thermal import Boiler
from heatwright.study.heat import Kind
from heatwright.study.schema import Study


def _streams(spec: Boiler, study: Study) -> list[Stream]:
    """With their loads for each kW of net heat."""
    air = spec.air_heat_capacity * (spec.t_air_preheated - spec.t_air)
    net = spec.t_flame - spec.t_exhaust - air
    courses: list[tuple[str, float, float, Kind, float]] = [
        ("radiation", spec.t_radiation, spec.t_radiation, "hot", spec.t_flame - spec.t_radiation),
        ("flue gas", spec.t_radiation, spec.t_exhaust, "hot", spec.t_radiation - spec.t_exhaust),
        ("air preheating", spec.t_air, spec.t_air_preheated, "cold", air),
    ]
    return [stream_of(study, name, a, b, kind, spec, heat_kw=heat / net) for name, a, b, kind, heat in courses if heat]


def build(spec: Boiler, account: Account) -> None:
    heat = sized_output(spec, account, spec.min_load)
    account.flow("input", spec.input, heat, -1 / account.context.by_step(spec.efficiency))
    for stream in _streams(spec, account.context.study):
        account.heat(stream, heat)


def audit(spec: Boiler, books: Books) -> None:
    heat = -books.values("input", spec.input) * books.context.by_step(spec.efficiency)
    audit_output(spec, books, heat, spec.min_load)
    for stream in _streams(spec, books.context.study):
        books.equal(f"the {stream.name}", books.heat(stream), heat * stream.heat_kw)
