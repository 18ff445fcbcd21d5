"""What other components may know of a mixed tank: its temperature, and how to keep a driving force to it."""

from dataclasses import dataclass

import numpy as np

from heatwright.model.books import Books
from heatwright.model.ledger import Account
from heatwright.model.problem import Linear
from heatwright.study.components.tank import MixedTank

START, END = "temperature at the start", "temperature"


@dataclass(frozen=True)
class TankState:
    """At the start and at the end of each step: the content in kWh, and the temperature above ambient."""

    spec: MixedTank
    volume: Linear
    largest: float
    contents: tuple[Linear, Linear]
    rises: tuple[Linear, Linear]


def keep_temperature(
    account: Account, tank: str, limit: float, is_charge: bool, heat: Linear, is_on: Linear | None = None
) -> None:
    """While `heat` flows, or while `is_on`, the tank stays below `limit` for a charge and above it for a discharge.

    Flows are constant within a step, so the temperature moves one way, and its two ends decide.
    """
    state: TankState = account.ledger.shared[tank]
    spec, sign = state.spec, 1.0 if is_charge else -1.0
    rise, span = limit - spec.t_ambient, spec.t_max - spec.t_ambient
    worst = span - rise if is_charge else rise
    if worst <= 0:
        return
    if worst > span:
        account.constrain(heat)
        return
    at_limit = state.volume.repeated(len(heat)).scaled(spec.heat_capacity * rise)
    for content, own_rise in zip(state.contents, state.rises, strict=True):
        beyond = (content - at_limit).scaled(sign)
        if is_on is None:
            account.either(f"the driving force to '{tank}'", heat, beyond)
        else:
            # Each form holds alone. Together they leave the relaxed model less room.
            account.constrain(beyond + is_on.plus(-1.0).scaled(worst * spec.heat_capacity * state.largest))
            account.constrain(own_rise.plus(-rise).scaled(sign) + is_on.plus(-1.0).scaled(worst))


def audit_temperature(books: Books, tank: str, limit: float, is_charge: bool, heat: np.ndarray) -> None:
    """The tank's own audit has simulated these temperatures."""
    books.either(f"the flow to {tank}, which has no volume,", heat, 1.0 * (books.sizes[tank] == 0))
    for quantity in (START, END):
        beyond = (books.of(tank).values(quantity) - limit) * (1 if is_charge else -1)
        books.require(f"the driving force to {tank}", (heat < 1e-3) | (beyond < 1e-3), np.minimum(heat, beyond))
