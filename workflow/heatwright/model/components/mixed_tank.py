"""A fully mixed tank. Content is volume times temperature, so each volume on offer has a temperature of its own."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.heat import stream_along
from heatwright.model.investment import invest_from_list, split_by_choice
from heatwright.model.ledger import Account
from heatwright.model.problem import Linear
from heatwright.model.tanks import END, START, TankState, audit_temperature, keep_temperature
from heatwright.series.timeline import Timeline
from heatwright.study.components.tank import MixedTank
from heatwright.study.fields import own_carrier


def _wall(spec: MixedTank, volume: np.ndarray | float) -> np.ndarray | float:
    """The loss in kW/K of a cylinder as high as it is wide."""
    return spec.u * 1.5 * np.pi * (4 * volume / np.pi) ** (2 / 3)


def _step_before(spec: MixedTank, timeline: Timeline) -> tuple[np.ndarray, np.ndarray]:
    """For each step, the one whose end it starts from, and the share of that content that is left.

    Real days follow one another. A typical day follows itself, and so does a campaign.
    """
    steps = np.arange(len(timeline))
    is_campaign = timeline.is_chronological and timeline.calendar.hours < 8760
    nights = timeline.step_period
    cycles = timeline.year_index if is_campaign else np.zeros_like(steps) if timeline.is_chronological else nights
    first = np.flatnonzero(np.diff(cycles, prepend=-1))
    before = steps - 1
    before[first] = np.append(first[1:], len(steps)) - 1
    return before, np.where(np.diff(nights, prepend=-1) > 0, 1 - spec.overnight_loss, 1.0)


def build(spec: MixedTank, account: Account) -> None:
    timeline, steps = account.timeline, np.arange(len(account.timeline))
    volumes, chosen = invest_from_list(account)
    weighted = split_by_choice(account, "rise", chosen, spec.t_max - spec.t_ambient)
    before, kept = _step_before(spec, timeline)

    def both_ends(factors: np.ndarray | float) -> tuple[Linear, Linear]:
        end = weighted(np.broadcast_to(factors, len(volumes)))
        return end[before].scaled(kept), end

    contents, rises, losses = both_ends(spec.heat_capacity * volumes), both_ends(1.0), both_ends(_wall(spec, volumes))
    account.ledger.shared[account.name] = TankState(
        spec, chosen.summed(volumes), volumes.max(initial=0.0), contents, rises
    )
    taken_in = (contents[1] - contents[0]).scaled(1 / timeline.hours) + (losses[0] + losses[1]).scaled(0.5)
    account.flow("net charge", own_carrier(account.name), taken_in, -1.0)
    account.record("level", contents[1])
    for quantity, rise in zip((START, END), rises, strict=True):
        account.record(quantity, rise.plus(spec.t_ambient))
    for name, course in spec.streams.items():
        heat, is_charge = account.columns(name, steps), course.known_kind == "cold"
        account.heat(stream_along(account.context.study, name, course), heat)
        account.flow(name, own_carrier(account.name), heat, 1.0 if is_charge else -1.0)
        keep_temperature(account, account.name, course.t_supply, is_charge, heat)
        account.either("the need for a volume", heat, chosen.summed(-1.0).plus(1.0).repeated(len(steps)))


def audit(spec: MixedTank, books: Books) -> None:
    """Simulates the temperature of the tank that was really chosen, from the heat that all its partners report."""
    timeline, volume = books.timeline, books.size()
    taken_in, reported = -books.values("net charge", own_carrier(books.name)), books.values(END) - spec.t_ambient
    capacity, half_loss = spec.heat_capacity * volume, _wall(spec, volume) * timeline.hours / 2
    before, kept = _step_before(spec, timeline)
    starts, ends = np.zeros((2, len(timeline)))
    for step in range(len(timeline)) if volume else ():
        starts[step] = kept[step] * (ends[before[step]] if before[step] < step else reported[before[step]])
        gained = taken_in[step] * timeline.hours[step] + (capacity - half_loss[step]) * starts[step]
        ends[step] = gained / (capacity + half_loss[step])
    books.equal("the temperature", reported, ends)
    books.equal("the temperature at the start", books.values(START) - spec.t_ambient, starts)
    books.within("the temperature", ends, 0.0, spec.t_max - spec.t_ambient)
    books.either("the flow into a tank without a volume", np.abs(taken_in), 1.0 * (volume == 0))
    for name, course in spec.streams.items():
        heat, is_charge = books.heat(stream_along(books.context.study, name, course)), course.known_kind == "cold"
        books.equal(f"the loop {name}", books.values(name, own_carrier(books.name)), heat if is_charge else -heat)
        audit_temperature(books, books.name, course.t_supply, is_charge, heat)
