"""Buys and sells a carrier under a tariff."""

import numpy as np

from heatwright.model.books import Books
from heatwright.model.ledger import Account, Expression
from heatwright.model.problem import NO_STEP
from heatwright.study.components.hub import Market


def _limits(spec: Market) -> tuple[float, float]:
    limit, export_limit = (np.inf if value is None else value for value in (spec.limit, spec.export_limit))
    return limit, min(limit, export_limit)


def _add_peak_charge(spec: Market, account: Account, exchange: Expression) -> None:
    timeline = account.timeline
    step_group, months, groups = timeline.month_groups()
    first_steps = np.unique(step_group, return_index=True)[1]
    peak = account.variable(
        "peak", dimension="month", steps=first_steps[groups[np.unique(months, return_index=True)[1]]]
    )
    if len(groups) == len(first_steps):
        account.require("peak", exchange - account.take(peak, months[step_group]) <= 0)
    else:
        # A typical day occurs in many months, so its own peak saves a row for each of its steps and months.
        highest = account.variable("highest", dimension="group", steps=first_steps)
        account.require("highest", exchange - account.take(highest, step_group) <= 0)
        account.require("peak", account.take(highest, groups, "member") - account.take(peak, months, "member") <= 0)
    charges = account.context.by_year(spec.peak_charge) * 12 / timeline.months
    account.yearly_cost("peak_charge", peak, np.repeat(np.diag(charges), timeline.months, axis=1))


def _add_yearly_peak_charge(spec: Market, account: Account, exchange: Expression) -> None:
    timeline = account.timeline
    # All months share it, so it belongs to no step.
    peak = account.variable("yearly peak", dimension="year", steps=np.full(len(timeline.years), NO_STEP))
    account.require("yearly peak", exchange - account.take(peak, timeline.year_index) <= 0)
    account.yearly_cost("peak_charge", peak, np.diag(account.context.by_year(spec.yearly_peak_charge)))


def build(spec: Market, account: Account) -> None:
    by_step = account.context.by_step
    import_limit, export_limit = _limits(spec)
    trades = []
    if spec.buy is not None:
        trades.append(bought := account.variable("bought", upper=import_limit))
        account.flow("bought", spec.carrier, bought)
        account.running_cost("purchase", bought, by_step(spec.buy))
        account.running_cost("fee", bought, by_step(spec.fee))
        account.emit(bought, by_step(spec.co2), spec.co2_taxed)
    if spec.sell is not None:
        trades.append(sold := account.variable("sold", upper=export_limit))
        export = account.flow("sold", spec.carrier, sold, -1.0)
        account.running_cost("sale", sold, -by_step(spec.sell))
    if spec.buy is not None and spec.sell is not None:
        account.either("the one-way meter", sold, bought)
        account.only_to_others(export, np.flatnonzero(by_step(spec.sell) > by_step(spec.buy) + by_step(spec.fee)))
    if any(spec.peak_charge.given):
        # Only one of the two is ever above zero, so their sum is the larger.
        _add_peak_charge(spec, account, sum(trades))
    if any(spec.yearly_peak_charge.given):
        _add_yearly_peak_charge(spec, account, sum(trades))
    account.yearly_cost("fixed_charge", 1.0, account.context.by_year(spec.fixed_charge))


def audit(spec: Market, books: Books) -> None:
    context, timeline = books.context, books.timeline
    import_limit, export_limit = _limits(spec)
    bought = sold = np.zeros(len(timeline))
    if spec.buy is not None:
        bought = books.values("bought", spec.carrier)
        books.running_cost("purchase", bought * context.by_step(spec.buy))
        books.running_cost("fee", bought * context.by_step(spec.fee))
        books.emit(bought * context.by_step(spec.co2), spec.co2_taxed)
    if spec.sell is not None:
        sold = -books.values("sold", spec.carrier)
        books.running_cost("sale", -sold * context.by_step(spec.sell))
    books.within("the import", bought, 0.0, import_limit)
    books.within("the export", sold, 0.0, export_limit)
    books.either("the one-way meter", bought, sold)
    exchange = np.maximum(bought, sold)[timeline.sequence].reshape(len(timeline.years), -1)
    peaks = [exchange[:, timeline.month_of == month].max(axis=1) for month in range(timeline.months)]
    books.costs["peak_charge"] += 12 * np.mean(peaks, axis=0) * context.by_year(spec.peak_charge)
    books.costs["peak_charge"] += exchange.max(axis=1) * context.by_year(spec.yearly_peak_charge)
    books.costs["fixed_charge"] += context.by_year(spec.fixed_charge)
