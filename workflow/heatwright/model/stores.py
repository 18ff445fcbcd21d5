"""The content of a store through the steps, the days and the years."""

from itertools import accumulate

import numpy as np

from heatwright.model.books import Books
from heatwright.model.ledger import Account, Expression
from heatwright.model.problem import NO_STEP
from heatwright.series.timeline import Timeline
from heatwright.study.components.hub import Store


def _period_bounds(timeline: Timeline) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last step of each period."""
    first = np.flatnonzero(np.diff(timeline.step_period, prepend=-1))
    return first, np.append(first[1:], len(timeline)) - 1


def _retention(spec: Store, timeline: Timeline) -> tuple[np.ndarray, np.ndarray]:
    """By step: the share of the content that is kept, and the hours for which a flow counts after its own losses."""
    step_hours = timeline.calendar.step_hours
    kept = (1 - spec.loss_per_hour) ** timeline.hours
    if spec.loss_per_hour < 1e-9:
        return kept, timeline.hours
    return kept, step_hours * (1 - kept) / (1 - (1 - spec.loss_per_hour) ** step_hours)


def _after_starts(account: Account, level: Expression, starts: Expression) -> Expression:
    """The level before each step, where each period begins at its entry of `starts`."""
    timeline = account.timeline
    is_first = np.diff(timeline.step_period, prepend=-1) > 0
    earlier = account.take(level, np.maximum(np.arange(len(timeline)) - 1, 0))
    return earlier * account.array(1.0 - is_first) + starts * account.array(1.0 * is_first)


def _cycle_each_day(spec: Store, account: Account, size: Expression, level: Expression) -> Expression:
    night = account.design_variable("night level")
    _, last = _period_bounds(account.timeline)
    account.require("size", level - size <= 0)
    account.require("night", account.take(level, last, "period") - night == 0)
    account.require(
        "night level", night - size <= 0 if spec.start_level is None else night - spec.start_level * size == 0
    )
    account.record("level", level)
    return _after_starts(account, level, night)


def _cycle_through_steps(spec: Store, account: Account, size: Expression, level: Expression) -> Expression:
    account.require("size", level - size <= 0)
    if spec.start_level is not None:
        account.require("start", level.isel(step=-1, drop=True) - spec.start_level * size == 0)
    account.record("level", level)
    return level.roll(step=1)


def _cycle_through_days(spec: Store, account: Account, size: Expression, level: Expression) -> Expression:
    """Typical days, linked through the real sequence of days (after Kotzur et al. 2018).

    `level` is a period's course on the emptiest of its days. Each real day starts `extra` above that, and at most
    `spread`. The extra content decays on its own, so the bounds hold exactly in every step of every day.
    """
    timeline, take, array = account.timeline, account.take, account.array
    first, last = _period_bounds(timeline)
    elapsed = np.cumsum(timeline.hours)
    decay = (1 - spec.loss_per_hour) ** (elapsed - (elapsed - timeline.hours)[first][timeline.step_period])
    periods = timeline.day_periods
    start, spread = (account.variable(name, dimension="period", steps=first) for name in ("start", "spread"))
    extra = account.variable("extra", dimension="day", steps=first[periods])

    account.require("size", level + take(spread, timeline.step_period) * array(decay) - size <= 0)
    account.require("spread", extra - take(spread, periods, "day") <= 0)
    morning = take(start, periods, "day") + extra
    evening = take(level, last[periods], "day") + extra * array(decay[last[periods]], "day")
    days = timeline.calendar.steps // timeline.steps_per_day
    later_days = np.flatnonzero(np.arange(len(periods)) % days)
    if len(later_days):
        account.require("overnight", take(morning, later_days, "night") - take(evening, later_days - 1, "night") == 0)

    # One level at each new year is all that the years share, which keeps them easy to decompose.
    first_days = np.arange(len(timeline.years)) * days
    carried = account.variable("carried", dimension="year", steps=np.full(len(first_days), NO_STEP))
    account.require("carried", carried - size <= 0)
    account.require("new year", take(morning, first_days, "year") - carried == 0)
    account.require("old year", take(evening, first_days + days - 1, "year") - carried.roll(year=-1) == 0)
    if spec.start_level is not None:
        account.require("start", carried.isel(year=0, drop=True) - spec.start_level * size == 0)

    own_day = timeline.numbered_through(timeline.position // timeline.steps_per_day, days)
    account.record("level", level + take(extra, own_day) * array(decay))
    return _after_starts(account, level, take(start, timeline.step_period))


def add_store(spec: Store, account: Account, size: Expression) -> tuple[Expression, Expression]:
    """The charge and the discharge in kW of a store that holds up to `size` kWh."""
    timeline, array = account.timeline, account.array
    charge, discharge, level = (account.variable(name) for name in ("charge", "discharge", "level"))
    kept, hours = _retention(spec, timeline)
    linked = _cycle_through_steps if timeline.is_chronological else _cycle_through_days
    before = (_cycle_each_day if spec.cycle == "day" else linked)(spec, account, size, level)
    gain = charge * array(hours * spec.charge_efficiency) - discharge * array(hours / spec.discharge_efficiency)
    account.require("level", level - before * array(kept) - gain == 0)

    # No step can move more than the whole store, which bounds the flows where no rate does.
    charge_rate = np.minimum(spec.charge_rate or np.inf, 1 / (hours * spec.charge_efficiency))
    discharge_rate = np.minimum(spec.discharge_rate or np.inf, spec.discharge_efficiency / hours)
    # A loop through a carrier's store that loses nothing gains nothing, and these rows would only slow the solver.
    is_plain = getattr(spec, "carrier", None) and spec.charge_efficiency * spec.discharge_efficiency == 1
    if spec.charge_rate or spec.discharge_rate or not is_plain:
        account.require("charge rate", charge - size * array(charge_rate) <= 0)
        account.require("discharge rate", discharge - size * array(discharge_rate) <= 0)
    account.either("the rule against charging while discharging", discharge, charge)
    account.running_cost("running", discharge, account.context.by_step(spec.running_cost))
    return charge, discharge


def post_to_carrier(spec: Store, account: Account, carrier: str, charge: Expression, discharge: Expression) -> None:
    account.flow("charge", carrier, charge, -1.0)
    delivered = account.flow("discharge", carrier, discharge)
    if spec.charge_efficiency * spec.discharge_efficiency < 1:
        account.only_to_others(delivered, np.arange(len(account.timeline)))


def audit_store(spec: Store, books: Books, size: float, charge: np.ndarray, discharge: np.ndarray) -> None:
    """Run the store through every calendar step of the horizon, from one reported level."""
    timeline = books.timeline
    books.within("the charge", charge, 0.0, size * spec.charge_rate if spec.charge_rate else np.inf)
    books.within("the discharge", discharge, 0.0, size * spec.discharge_rate if spec.discharge_rate else np.inf)
    books.either("the rule against charging while discharging", charge, discharge)
    books.running_cost("running", discharge * books.context.by_step(spec.running_cost))

    reported = books.values("level")
    reported_at = timeline.numbered_through(timeline.position + timeline.length - 1, timeline.calendar.steps)
    step_hours = timeline.calendar.step_hours
    kept = (1 - spec.loss_per_hour) ** step_hours
    gains = step_hours * (charge * spec.charge_efficiency - discharge / spec.discharge_efficiency)[timeline.sequence]
    shift = reported_at[0] + 1
    course = accumulate(np.roll(gains, -shift).tolist(), lambda level, gain: level * kept + gain, initial=reported[0])
    levels = np.roll(np.array(list(course))[1:], shift)
    books.equal("the level", levels[reported_at], reported)
    books.within("the level on some day", levels, 0.0, size)
    if spec.cycle == "day":
        books.equal("the level at night", levels[timeline.steps_per_day - 1 :: timeline.steps_per_day], levels[-1])
    if spec.start_level is not None:
        books.equal("the level at the start", levels[-1], spec.start_level * size)
